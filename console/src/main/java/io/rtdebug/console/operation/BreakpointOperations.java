package io.rtdebug.console.operation;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Spelling;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.Sources;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldNode;

/** Sets, finds and removes the entries of the breakpoint table. */
public final class BreakpointOperations {
    private final Breakpoints table;
    private final CurrentStop current;
    private final Sources sources;
    private final JavaOperations java;
    private final ClassResolver classes;

    /**
     * An exception breakpoint ({@code catch}) that has been set.
     *
     * @param classIsKnown false if no exception class of that name was found, so that exceptions are matched by name
     *     alone
     */
    public record AddedCatch(Breakpoints.Entry entry, boolean classIsKnown) {}

    public BreakpointOperations(
            Breakpoints table, CurrentStop current, Sources sources, JavaOperations java, ClassResolver classes) {
        this.table = table;
        this.current = current;
        this.sources = sources;
        this.java = java;
        this.classes = classes;
    }

    /**
     * Checks a breakpoint and sets it.
     *
     * @throws Refusal if the breakpoint could never take effect
     */
    public Breakpoints.Entry add(BreakpointSpec spec) {
        checkLine(spec.location());
        if (spec.kind() == BreakpointSpec.Kind.WATCH && !(spec.location() instanceof Location.Field)) {
            current.requirePresent();
        }
        if (spec.kind() == BreakpointSpec.Kind.DISPLAY) {
            java.type(spec.text());
        }
        return table.add(
                spec.location() instanceof Location.Field field
                        ? new BreakpointSpec(spec.kind(), declaration(field), spec.text(), spec.condition())
                        : spec,
                current.frame());
    }

    /**
     * Returns the field's location under the name of the class that declares it, which may be a supertype of the class
     * that the user named. Returns the location unchanged if the named class is not known yet.
     */
    private Location.Field declaration(Location.Field field) {
        Class<?> named = classes.find(field.className());
        if (named == null) {
            if (java.isVisible(field.className().split("\\.", -1)[0], false)) {
                throw new Refusal(
                        field.className() + " is a variable; name the field's class, and pick the object with 'if'");
            }
            return field;
        }
        List<ClassHeader> hierarchy = classes.hierarchy(named);
        for (ClassHeader owner : hierarchy) {
            for (FieldNode declared : owner.node().fields) {
                if (declared.name.equals(field.field())) {
                    if (declared.value != null && (declared.access & Opcodes.ACC_STATIC) != 0) {
                        throw new Refusal(field.field() + " is a constant, which no code writes");
                    }
                    return new Location.Field(owner.name().replace('/', '.'), declared.name);
                }
            }
        }
        List<String> names = hierarchy.stream()
                .flatMap(it -> it.node().fields.stream())
                .map(it -> it.name)
                .toList();
        throw new Refusal(named.getName() + " has no field " + field.field()
                + (names.isEmpty() ? "" : "; did you mean '" + Spelling.nearest(field.field(), names) + "'?"));
    }

    public AddedCatch addCatch(BreakpointSpec spec) {
        Class<?> known =
                List.of("uncaught", "tests").contains(spec.text()) ? Throwable.class : classes.find(spec.text());
        if (known != null && !Throwable.class.isAssignableFrom(known)) {
            throw new Refusal(known.getName() + " is not an exception; name a subclass of Throwable");
        }
        return new AddedCatch(add(spec), known != null);
    }

    /** Makes the paused thread stop at a location once it resumes, unless it stops somewhere else first. */
    void addRunToTarget(Location goal) {
        checkLine(goal);
        current.requireStop();
        table.runTo(goal);
    }

    /**
     * Refuses a location that names the selected frame's source file and a line number past the end of that file. A
     * breakpoint there would otherwise wait for ever for another file of the same name to be loaded.
     */
    private void checkLine(Location location) {
        Frame frame = current.frame();
        if (frame != null
                && location instanceof Location.FileLine at
                && (at.path().equals(frame.fileName()) || at.equals(Location.inFileOf(frame, at.line())))) {
            SourceFile file = sources.of(frame.declaringClass(), frame.fileName());
            if (file != null
                    && at.path().endsWith(".java")
                    && at.line() > file.lines().size()
                    && !sources.isNewerThanClass(file, frame.declaringClass())) {
                throw new Refusal(at.path() + " has only " + file.lines().size()
                        + " lines; for another file of that name, give more of its path");
            }
        }
    }

    /** Returns all breakpoints, in order of number. */
    public List<Breakpoints.Entry> list() {
        return table.list();
    }

    /** Returns the breakpoints of one kind. A temporary breakpoint ({@code tbreak}) also counts as a {@code break}. */
    public List<Breakpoints.Entry> list(BreakpointSpec.Kind kind) {
        return list().stream()
                .filter(it -> it.spec().kind() == kind
                        || (kind == BreakpointSpec.Kind.BREAK && it.spec().kind() == BreakpointSpec.Kind.TBREAK))
                .toList();
    }

    /**
     * Returns the numbers of the breakpoints that were set at a location, or whose line has since moved to that
     * location.
     */
    public List<Integer> at(Location location) {
        return table.at(location);
    }

    /** Enables or disables breakpoints, and returns their updated entries. */
    public List<Breakpoints.Entry> setEnabled(List<Integer> numbers, boolean enabled) {
        numbers.forEach(number -> table.setEnabled(number, enabled));
        return numbered(numbers);
    }

    /** Makes a breakpoint ignore its next {@code count} hits, and returns its updated entry. */
    public List<Breakpoints.Entry> ignore(int number, int count) {
        table.ignore(number, count);
        return numbered(List.of(number));
    }

    private List<Breakpoints.Entry> numbered(List<Integer> numbers) {
        return list().stream().filter(it -> numbers.contains(it.number())).toList();
    }

    public void delete(int number) {
        table.delete(number);
    }
}
