package io.rtdebug.console.eval;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.compile.CompiledUnit;
import io.rtdebug.console.eval.compile.InputVariable;
import io.rtdebug.console.eval.compile.UnitCompiler;
import io.rtdebug.console.eval.compile.Wrapping;
import io.rtdebug.console.eval.link.LinkedCode;
import io.rtdebug.console.eval.link.LinkedUnit;
import io.rtdebug.console.eval.link.Linker;
import io.rtdebug.console.eval.scope.ConsoleVariable;
import io.rtdebug.console.eval.scope.Declarations;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.syntax.InputError;
import io.rtdebug.console.eval.syntax.Unit;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.model.Variable;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.tree.MethodNode;

/**
 * Compiles, links and runs one unit (a single declaration, statement or expression of the input), and keeps what the
 * unit declares for later inputs.
 */
final class UnitRunner {
    private final Place place;
    private final Declarations declared;
    private final String input;
    private final @Nullable Runnable check;
    private final boolean runs;
    private @Nullable Debuggee stepper;
    private List<Handle> calls = List.of();
    /**
     * The console variables that the most recently linked unit uses. The next field holds those that the unit assigns.
     */
    private List<ConsoleVariable> used = List.of();

    private List<ConsoleVariable> assigned = List.of();

    /** Whether the unit was run in the recorded past, but with values that are known only as they are now. */
    private boolean usedThePresent;

    /**
     * Creates a runner.
     *
     * @param runs false for a dry run, which only compiles and links, and gives declared variables their default values
     */
    UnitRunner(Place place, String input, @Nullable Runnable check, boolean runs) {
        this.place = place;
        this.declared = place.declared;
        this.input = input;
        this.check = check;
        this.runs = runs;
    }

    /** Makes the unit stop as soon as it reaches a line of the program's code, and returns this runner. */
    UnitRunner steppingIn(Debuggee debuggee) {
        stepper = debuggee;
        return this;
    }

    void run(Unit unit, Consumer<Evaluator.Result> results) throws Thrown {
        if (unit.kind() == Unit.Kind.IMPORT) {
            addImport(unit);
            return;
        }
        LinkedUnit linked = link(unit, Wrapping.of(unit));
        Object value =
                runs && linked.entry() != null ? stepper == null ? invoke(linked) : stepInto(stepper, linked) : null;
        declared.classes().putAll(linked.classes());
        switch (unit.kind()) {
            case EXPRESSION -> linked.types().forEach(type -> results.accept(result(unit, type, value)));
            case VARIABLES -> declareVariables(unit, linked, (Object[]) value, results);
            case METHOD -> results.accept(declareMethod(linked));
            case TYPE -> unit.names().forEach(name -> results.accept(declareType(name, linked)));
            default -> {}
        }
        if (usedThePresent
                && (unit.kind() == Unit.Kind.STATEMENT || linked.types().isEmpty())) {
            results.accept(new Evaluator.Note("note: this used values as they are (now)"));
        }
    }

    private void declare(ConsoleVariable variable) {
        variable.isNow = usedThePresent;
        declared.declare(variable);
        Optional.ofNullable(declared.variable(variable.name())).ifPresent(kept -> kept.isNow = variable.isNow);
    }

    private static List<ConsoleVariable> ofConsole(CompiledUnit compiled, Set<String> names) {
        return compiled.parameters().stream()
                .filter(it -> names.contains(it.name()))
                .flatMap(it -> Stream.ofNullable(it.console()))
                .toList();
    }

    LinkedUnit link(Unit unit, Wrapping wrapping) throws Thrown {
        CompiledUnit compiled = compile(unit, wrapping);
        for (InputVariable variable : compiled.parameters()) {
            ConsoleVariable standIn = variable.console();
            if (standIn != null
                    && standIn.isBlank()
                    && compiled.used().contains(variable.name())
                    && !compiled.assigned().contains(variable.name())) {
                throw new Refusal(standIn.whyBlank());
            }
        }
        calls = stepper == null ? calls : compiled.calls();
        used = ofConsole(compiled, compiled.used());
        assigned = ofConsole(compiled, compiled.assigned());
        return new Linker(place, compiled, input, check).link();
    }

    private @Nullable Object stepInto(Debuggee debuggee, LinkedUnit linked) throws Thrown {
        try {
            return debuggee.stepInto(place.frame, calls, () -> Optional.ofNullable(invoke(linked)))
                    .orElse(null);
        } catch (Thrown | RuntimeException e) {
            throw e;
        } catch (Exception impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /**
     * Returns the static type of an expression as a list of one element, or an empty list for void. The expression may
     * be a variable that has no value yet.
     */
    List<JavaType> types(Unit expression) throws Thrown {
        return new Linker(place, compile(expression, Wrapping.VALUE), input, check)
                .link()
                .types();
    }

    private CompiledUnit compile(Unit unit, Wrapping wrapping) throws Thrown {
        UnitCompiler.Runner runner = runs ? part -> invoke(new Linker(place, part, input, check).link()) : null;
        try {
            return new UnitCompiler(place, unit, wrapping, input, runner).compile();
        } catch (StackOverflowError tooDeep) {
            throw new Refusal("the compiler ran out of stack; split the input into smaller parts");
        }
    }

    @Nullable
    Object invoke(LinkedUnit linked) throws Thrown {
        LinkedCode entry = Objects.requireNonNull(linked.entry());
        Variable self = place.frame == null ? null : place.frame.self();
        Past past = past();
        if (past == null) {
            return entry.run(self, place.locals());
        }
        Past.Reading reading = entry.read(
                past, self, place.locals(), used.stream().anyMatch(it -> it.isNow), check == null ? () -> {} : check);
        usedThePresent |= reading.isNow();
        assigned.forEach(it -> it.isNow |= usedThePresent);
        return reading.value();
    }

    private @Nullable Past past() {
        return place.frame == null ? null : place.frame.past();
    }

    /**
     * Returns a unit's value as a result to show. If the user has stepped backwards, the result includes the recorded
     * moment at which the value is to be shown.
     */
    Evaluator.Value shown(String name, @Nullable Object value) {
        return new Evaluator.Value(name, value, past(), usedThePresent);
    }

    private void addImport(Unit unit) throws Thrown {
        String name = unit.names().get(0);
        String target = name.replaceFirst("^module |\\.\\*$", "");
        if (name.startsWith("module ")) {
            if (ModuleLayer.boot().findModule(target).isEmpty()) {
                throw new Refusal("there is no module " + target + "; 'modules' lists them");
            }
        } else if (name.endsWith("*")
                && !name.startsWith("static ")
                && place.space.byQualifiedName(target) == null
                && !place.space.hasPackage(target.replace('.', '/'))) {
            throw new InputError(
                    "there is no package " + target,
                    input,
                    input.indexOf(target),
                    input.indexOf(target) + target.length());
        } else {
            compile(unit, Wrapping.IMPORT);
        }
        declared.addImport(name);
    }

    private Evaluator.Value result(Unit unit, JavaType type, @Nullable Object value) {
        if (!unit.names().isEmpty()) {
            return shown(unit.names().get(0), value);
        }
        String name = declared.nextResultName();
        declare(new ConsoleVariable(name, type, place.enclosure, runs ? value : type.defaultValue()));
        return shown(name, value);
    }

    private void declareVariables(
            Unit unit, LinkedUnit linked, @Nullable Object @Nullable [] values, Consumer<Evaluator.Result> results) {
        List<JavaType> types = linked.types();
        for (int i = 0; i < unit.names().size(); i++) {
            String name = unit.names().get(i);
            int at = unit.initialised().indexOf(name);
            Object value = values == null || at < 0 ? types.get(i).defaultValue() : values[at];
            declare(new ConsoleVariable(name, types.get(i), place.enclosure, value));
            results.accept(shown(name, value));
            if (place.locals().containsKey(name)) {
                results.accept(
                        new Evaluator.Note("note: in this frame, " + name + " still means the program's own variable"));
            }
        }
    }

    private Evaluator.Note declareType(String name, LinkedUnit linked) {
        boolean isNew = declared.types().put(name, linked.host() + "$" + name) == null;
        return new Evaluator.Note((isNew ? "created type " : "replaced type ") + name);
    }

    private Evaluator.Note declareMethod(LinkedUnit linked) {
        MethodNode header = Objects.requireNonNull(linked.method());
        boolean isNew = declared.method(header.name, header.desc) == null;
        declared.declare(header, Objects.requireNonNull(linked.body()), linked.hostType());
        return new Evaluator.Note((isNew ? "created method " : "replaced method ")
                + header.name
                + Signatures.of(header).displayParameters());
    }
}
