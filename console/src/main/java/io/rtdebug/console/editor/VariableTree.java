package io.rtdebug.console.editor;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Immutables;
import io.rtdebug.console.jvm.ObjectFields;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.operation.JavaOperations;
import io.rtdebug.console.past.PastValues;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.reload.EditedFields;
import io.rtdebug.console.reload.Edits;
import io.rtdebug.console.render.Exceptions;
import io.rtdebug.console.render.LazyValues;
import io.rtdebug.console.render.Renderer;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Builds the tree of variables that an editor shows. Each value has the text that the console would print, and a
 * value's children are not read until the user expands that value.
 */
final class VariableTree {
    /** If an editor asks for more elements than this at once, it gets expandable ranges of elements instead. */
    private static final int MOST_AT_ONCE = 1000;

    private static final int RANGE = 100;

    private final Handles handles;
    private final JavaOperations java;
    private final Printer out;

    /** A node that can be expanded. The editor refers to each such node by an id, called a handle. */
    sealed interface Parent {}

    record Locals(int level) implements Parent {}

    record Statics(int level) implements Parent {}

    /**
     * An object, array or collection that can be expanded, or a range of its elements.
     *
     * @param level the index, counted from the top of the stack, of the frame in which Java code for this value is
     *     evaluated
     * @param from the index of the range's first element. The range ends before the index {@code to}, and {@code to} is
     *     negative for an object that is shown by its fields
     */
    record Composite(
            Object value, Look look, int level, @Nullable String path, int from, int to) implements Parent {}

    /**
     * How a value and its children are shown.
     *
     * @param past the recorded moment as of which values are read, or null for the present
     * @param isNow whether the value is shown as it is now, although the user is looking at the past
     * @param isInert whether the value must be shown without running any of the program's code
     */
    record Look(@Nullable Past past, boolean isNow, boolean isInert) {
        Look now() {
            return past == null ? this : new Look(null, true, isInert);
        }
    }

    /**
     * A variable, field or element in the tree.
     *
     * @param field the field that holds the value; null for a local variable or an element
     */
    record Child(
            String name,
            @Nullable String path,
            Look look,
            boolean isAvailable,
            @Nullable Object value,
            @Nullable Field field) {}

    VariableTree(Handles handles, JavaOperations java, Printer out) {
        this.handles = handles;
        this.java = java;
        this.out = out;
    }

    static int levelOf(Parent parent) {
        return parent instanceof Locals locals
                ? locals.level()
                : parent instanceof Statics statics ? statics.level() : ((Composite) parent).level();
    }

    List<Requests.Value> scopes(StoppedThread thread, int level) {
        List<Requests.Value> scopes = new ArrayList<>(
                List.of(new Requests.Value("Locals", "", null, handles.add(new Locals(level), thread), 0, null)));
        if (!statics(thread.frames().get(level)).isEmpty()) {
            scopes.add(new Requests.Value("Statics", "", null, handles.add(new Statics(level), thread), 0, null));
        }
        return scopes;
    }

    List<Requests.Value> children(
            @Nullable StoppedThread thread, Parent parent, Requests.Part part, int start, int count) {
        boolean isNumbered = parent instanceof Composite composite && composite.to() >= 0;
        if (part == (isNumbered ? Requests.Part.NAMED : Requests.Part.NUMBERED)) {
            return List.of();
        }
        if (!isNumbered) {
            return named(thread, parent).stream()
                    .skip(start)
                    .limit(count == 0 ? Long.MAX_VALUE : count)
                    .map(it -> show(it, thread, levelOf(parent)))
                    .toList();
        }
        Composite whole = (Composite) parent;
        int from = (int) Math.min((long) whole.from() + start, whole.to());
        int to = count == 0 ? whole.to() : (int) Math.min((long) from + count, whole.to());
        return to - from > MOST_AT_ONCE
                ? ranges(whole, from, to, thread)
                : elements(whole, from, to).stream()
                        .map(it -> show(it, thread, whole.level()))
                        .toList();
    }

    private List<Requests.Value> ranges(Composite whole, int from, int to, @Nullable StoppedThread thread) {
        long step = RANGE;
        while (step * RANGE < to - from) {
            step *= RANGE;
        }
        List<Requests.Value> ranges = new ArrayList<>();
        for (long first = from; first < to; first += step) {
            Composite range = new Composite(whole.value(), whole.look(), whole.level(), whole.path(), (int) first, (int)
                    Math.min(first + step, to));
            ranges.add(new Requests.Value(
                    "[" + range.from() + ".." + (range.to() - 1) + "]",
                    "",
                    null,
                    handles.add(range, thread),
                    range.to() - range.from(),
                    null));
        }
        return ranges;
    }

    List<Child> named(@Nullable StoppedThread thread, Parent parent) {
        if (parent instanceof Composite composite) {
            return fields(composite);
        }
        StoppedThread stopped = Objects.requireNonNull(thread);
        Frame frame = stopped.frames().get(levelOf(parent));
        Look look = new Look(frame.past(), false, false);
        if (parent instanceof Statics) {
            return statics(frame).stream()
                    .map(it -> field(it.name(), it.name(), it, null, look))
                    .toList();
        }
        List<Child> locals = new ArrayList<>();
        for (Stop.Reason reason :
                levelOf(parent) == 0 && frame.past() == null ? stopped.stop.reasons() : List.<Stop.Reason>of()) {
            if (reason instanceof Stop.Raised raised) {
                locals.add(new Child("$ex", "$ex", look, true, raised.exception(), null));
            } else if (reason instanceof Stop.Value shown && !shown.label().startsWith("$")) {
                locals.add(new Child(shown.label(), null, look, true, shown.value(), null));
            }
        }
        java.variables(frame)
                .forEach(it -> locals.add(new Child(
                        it.name(), it.name(), look, it.isAvailable(), it.isAvailable() ? it.value() : null, null)));
        return locals;
    }

    /**
     * Returns the static fields of a frame's class. Returns none until the class is initialised, because reading a
     * field would run, or wait for, the static initialiser.
     */
    private static List<EditedFields.Shown> statics(Frame frame) {
        Class<?> type = Edits.host(frame.declaringClass());
        return PrivateAccess.isInitialised(type)
                ? EditedFields.declaredBy(type).stream()
                        .filter(EditedFields.Shown::isStatic)
                        .toList()
                : List.of();
    }

    private static List<Child> fields(Composite parent) {
        if (parent.value() instanceof Map.Entry<?, ?> entry
                && entry.getClass() == AbstractMap.SimpleImmutableEntry.class) {
            return List.of(
                    new Child("key", null, parent.look(), true, entry.getKey(), null),
                    new Child("value", null, parent.look(), true, entry.getValue(), null));
        }
        List<Child> fields = new ArrayList<>();
        Set<String> names = new HashSet<>();
        for (Class<?> owner = parent.value().getClass(); owner != null; owner = owner.getSuperclass()) {
            int at = 0;
            for (EditedFields.Shown field : EditedFields.declaredBy(owner)) {
                if (!field.isStatic()) {
                    boolean isHidden = !names.add(field.name());
                    String name =
                            isHidden ? owner.getName().replaceFirst(".*[.$]", "") + "." + field.name() : field.name();
                    fields.add(
                            at++,
                            field(
                                    name,
                                    isHidden || parent.path() == null ? null : parent.path() + "." + name,
                                    field,
                                    parent.value(),
                                    parent.look()));
                }
            }
        }
        return fields;
    }

    private static Child field(
            String name, @Nullable String path, EditedFields.Shown field, @Nullable Object owner, Look look) {
        return field.loaded() == null
                ? new Child(name, path, look.now(), true, field.reader().apply(owner), null)
                : read(name, path, new Cell.OfField(field.loaded(), owner), look);
    }

    private static Child read(String name, @Nullable String path, Cell cell, Look look) {
        Past.Reading reading =
                look.past() == null ? new Past.Reading(cell.value(), false) : new PastValues(look.past()).read(cell);
        return new Child(
                name,
                path,
                reading.isNow() ? look.now() : look,
                true,
                reading.value(),
                cell instanceof Cell.OfField of ? of.field() : null);
    }

    private List<Child> elements(Composite whole, int from, int to) {
        Object container = whole.value();
        if (container.getClass().isArray()) {
            return IntStream.range(from, to)
                    .mapToObj(it -> read(
                            "[" + it + "]",
                            whole.path() == null ? null : whole.path() + "[" + it + "]",
                            new Cell.OfArray(container, it),
                            whole.look()))
                    .toList();
        }
        PastValues.Page then = pastPage(container, whole.look(), from, to - from);
        PastValues.Page page = then != null ? then : out.slice(container, from, to - from);
        if (page == null) {
            throw new Refusal("its elements cannot be read now: that threw, or waited for a lock");
        }
        Look look = then != null ? whole.look() : whole.look().now();

        return IntStream.range(0, page.elements().size())
                .mapToObj(it -> new Child(
                        "[" + (from + it) + "]",
                        whole.path() != null && container instanceof List
                                ? whole.path() + ".get(" + (from + it) + ")"
                                : null,
                        look,
                        true,
                        page.elements().get(it),
                        null))
                .toList();
    }

    /** Returns elements as they were at the moment shown; null in the present, or if the record cannot prove them. */
    private static PastValues.@Nullable Page pastPage(Object container, Look look, int start, int count) {
        return look.past() == null ? null : new PastValues(look.past()).page(container, start, count);
    }

    Requests.Value show(Child child, @Nullable StoppedThread thread, int level) {
        if (!child.isAvailable()) {
            return new Requests.Value(child.name(), "<unavailable>", null, 0, 0, null);
        }
        Look look = child.look();
        String text = (look.isInert()
                        ? out.describeInertly(child.value(), look.past())
                        : out.describe(child.value(), look.past()))
                + (look.isNow() ? Renderer.NOW : "");
        Object value = child.value() == null || look.isInert() ? child.value() : LazyValues.unproxied(child.value());
        int size = value == null || Renderer.isPlain(value) || LazyValues.isUnloaded(value) ? 0 : size(value, look);
        boolean opens = value != null
                && (size > 0 || (size < 0 && !ObjectFields.of(value.getClass()).isEmpty()));
        return new Requests.Value(
                child.name(),
                text,
                value == null ? null : typeName(value, child.field()),
                opens && value != null
                        ? handles.add(new Composite(value, look, level, child.path(), 0, size), thread)
                        : 0,
                Math.max(size, 0),
                child.path());
    }

    /** Returns the number of elements of an array, collection or map, or -1 for a value that is shown by its fields. */
    private int size(Object value, Look look) {
        if (value.getClass().isArray()) {
            return Array.getLength(value);
        }
        boolean isListed = (value instanceof Collection<?> || value instanceof Map<?, ?>)
                && (!look.isInert() || Immutables.isPlainContainer(value));
        PastValues.Page then = isListed ? pastPage(value, look, 0, RANGE) : null;
        PastValues.Page page = then != null || !isListed ? then : out.slice(value, 0, 0);
        return page == null ? -1 : page.size();
    }

    /**
     * Returns the name of a value's type. Primitives arrive here boxed, so an {@code Integer} is reported as
     * {@code int}, for example, unless the value comes from a field of a reference type.
     */
    private static String typeName(Object value, @Nullable Field field) {
        Class<?> type = field != null && !field.getType().isPrimitive()
                ? value.getClass()
                : MethodType.methodType(value.getClass()).unwrap().returnType();
        return Exceptions.withoutHost(type.getTypeName());
    }
}
