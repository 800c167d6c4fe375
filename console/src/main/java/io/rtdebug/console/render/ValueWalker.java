package io.rtdebug.console.render;

import io.rtdebug.console.jvm.Immutables;
import io.rtdebug.console.jvm.ObjectFields;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.past.PastValues;
import io.rtdebug.console.reload.EditedFields;
import io.rtdebug.console.source.SourceRoots;
import java.lang.reflect.Modifier;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Converts one value into a tree of {@link ValueNode}s, within the size limits. It iterates only collections and maps,
 * because iterating does not consume them, as it might consume another {@code Iterable}.
 */
final class ValueWalker {
    private static final int MAX_NODES = 20_000;
    private static final int MAX_NESTING = 500;
    private static final int STACK_FRAMES = 8;

    private final Limits limits;
    private final boolean dumps;
    private final boolean isInert;
    private final ProgramCalls calls;
    private final Function<Object, @Nullable String> printers;
    private final PastWalk past;
    private final Set<Object> path = Collections.newSetFromMap(new IdentityHashMap<>());
    /** A hint for each kind of thing that was left out, which tells the user how to see more. */
    final Set<String> cuts = new LinkedHashSet<>();

    private int nodes;

    enum Mode {
        TEXT,
        /** Shows the program's objects by their fields, even if they have a {@code toString}. */
        FIELDS,
        /**
         * Like {@link #FIELDS}, but also shows the program's collections and exceptions by their fields, so that none
         * of the program's code runs.
         */
        INERT
    }

    ValueWalker(
            Limits limits,
            Mode mode,
            ProgramCalls calls,
            Function<Object, @Nullable String> printers,
            @Nullable Past past) {
        this.past = new PastWalk(past, this::walk);
        this.limits = limits;
        dumps = mode != Mode.TEXT;
        isInert = mode == Mode.INERT;
        this.calls = calls;
        this.printers = printers;
    }

    /** Returns whether a value can be shown without running anything that could block. */
    static boolean isPlain(@Nullable Object value) {
        return value == null
                || value instanceof String
                || value instanceof Character
                || value instanceof Boolean
                || (value instanceof Number && value.getClass().getPackageName().equals("java.lang"));
    }

    ValueNode walk(@Nullable Object value) {
        nodes++;
        if (value == null) {
            return ValueNode.leaf("null");
        }
        if (!isPlain(value) && LazyValues.isUnloaded(value)) {
            return ValueNode.leaf(LazyValues.NOT_LOADED);
        }
        String custom =
                calls.<@Nullable String>run(value, () -> printers.apply(value)).value();
        if (custom != null) {
            ValueNode printed = ValueNode.leaf(Escapes.line(custom));
            return Immutables.isValue(value) ? printed : past.asItIsNow(() -> printed);
        }
        if (isPlain(value)) {
            return ValueNode.leaf(
                    value instanceof String text
                            ? quoted(text)
                            : value instanceof Character c ? Escapes.literal(c.toString(), '\'') : value.toString());
        }
        if (LazyValues.unproxied(value) != value) {
            return walk(LazyValues.unproxied(value));
        }
        if (!path.add(value)) {
            return ValueNode.leaf("<cycle: " + Types.name(value.getClass()) + ">");
        }
        try {
            PastValues then = past.values();
            ValueNode shown = then == null || value.getClass().isArray() || Immutables.isValue(value)
                    ? structure(value)
                    : asItWas(value, then);
            return shown != null ? shown : past.asItIsNow(() -> structure(value));
        } finally {
            path.remove(value);
        }
    }

    /** Shows an object as it was at a recorded moment, or returns null if the record cannot prove how it looked. */
    private @Nullable ValueNode asItWas(Object value, PastValues then) {
        Class<?> type = value.getClass();
        if (value instanceof Collection<?> || value instanceof Map<?, ?>) {
            PastValues.Page page = LazyValues.wrapsUnloaded(value)
                    ? null
                    : then.page(value, 0, (limits.elements() > 0 ? limits.elements() : MAX_NODES) + 1);
            return page == null
                    ? null
                    : withAddedFields(
                            value, container(value, () -> page.elements().iterator(), page::size));
        }
        if (value instanceof AtomicReference<?>) {
            Past.Reading held = then.get(value, AtomicReference.class, "get");
            return held == null ? null : group("AtomicReference[", "]", () -> List.of(walk(held.value())));
        }
        if (value instanceof Map.Entry<?, ?> && SourceRoots.isJdk(type)) {
            Past.Reading key = then.get(value, Map.Entry.class, "getKey");
            Past.Reading held = then.get(value, Map.Entry.class, "getValue");
            return key == null || held == null
                    ? null
                    : entry(new AbstractMap.SimpleImmutableEntry<>(key.value(), held.value()));
        }
        if (value instanceof Throwable && dumps) {
            return null;
        }
        if (value instanceof Optional<?> || !Types.hasOwnToString(type) || (dumps && !isAtom(value))) {
            return structure(value);
        }
        String text = then.text(value);
        return text != null ? withAddedFields(value, text(text)) : isAtom(value) ? null : fields(value, "");
    }

    /** Returns whether a value is shown by its text even where other values are shown by their fields. */
    private static boolean isAtom(Object value) {
        return value instanceof Enum<?> || value instanceof Number || SourceRoots.isJdk(value.getClass());
    }

    private ValueNode structure(Object value) {
        Class<?> type = value.getClass();
        if (type.isArray()) {
            int length = java.lang.reflect.Array.getLength(value);
            return past.array(
                    value,
                    limits,
                    () -> group(
                            Types.name(type).replaceFirst("\\[", "[" + length) + " [",
                            "]",
                            () -> elements(
                                    IntStream.range(0, length).iterator(),
                                    () -> length,
                                    it -> past.walk(new Cell.OfArray(value, (Integer) Objects.requireNonNull(it))))));
        }
        if (isInert
                && !(Immutables.isPlainContainer(value)
                        || Immutables.isValue(value)
                        || value instanceof StringBuilder)) {
            return value instanceof Enum<?> constant
                    ? ValueNode.leaf(constant.name())
                    : SourceRoots.isJdk(type) && path.size() > 1
                            ? ValueNode.leaf(Types.identity(value))
                            : fields(value, "");
        }
        if (value instanceof Collection<?> || value instanceof Map<?, ?>) {
            if (LazyValues.wrapsUnloaded(value)) {
                return fields(value, "");
            }
            ProgramCalls.Outcome<ValueNode> contents = calls.iterate(
                    value,
                    () -> value instanceof Map<?, ?> map
                            ? container(value, () -> map.entrySet().iterator(), map::size)
                            : container(value, ((Collection<?>) value)::iterator, ((Collection<?>) value)::size));
            return contents.value() != null
                    ? withAddedFields(value, contents.value())
                    : fields(value, " <reading it " + contents.failure() + ">");
        }
        if (value instanceof Optional<?> optional && optional.isPresent()) {
            return group("Optional[", "]", () -> List.of(walk(optional.get())));
        }
        if (value instanceof AtomicReference<?> reference) {
            return group("AtomicReference[", "]", () -> List.of(walk(reference.get())));
        }
        if (value instanceof Map.Entry<?, ?> entry && SourceRoots.isJdk(type)) {
            return entry(entry);
        }
        if (value instanceof Throwable thrown && dumps) {
            return exception(thrown);
        }
        if (type.isHidden() && type.isSynthetic()) {
            return ValueNode.leaf(
                    "<lambda " + (type.getInterfaces().length == 0 ? "" : Types.name(type.getInterfaces()[0])) + ">");
        }
        if (Types.hasOwnToString(type) && (isAtom(value) || !dumps)) {

            return LazyValues.mayLoad(value) ? fields(value, "") : withAddedFields(value, text(value));
        }
        // A JDK object's fields are shown only if the user asked for the fields of that very object.
        return SourceRoots.isJdk(type) && !(dumps && path.size() == 1)
                ? ValueNode.leaf(Types.identity(value))
                : fields(value, "");
    }

    /**
     * Puts some of the value's fields in front of the node {@code shown}, unless the mode is {@code TEXT}. If the
     * value's class extends a JDK class such as a container, these are the fields that the subclass adds. If the value
     * is an enum constant with mutable state, they are the enum's fields.
     */
    private ValueNode withAddedFields(Object value, ValueNode shown) {
        Class<?> base = value.getClass();
        while (!SourceRoots.isJdk(base)) {
            base = base.getSuperclass();
        }
        boolean addsState = base == Enum.class
                ? ObjectFields.of(value.getClass()).stream()
                        .anyMatch(it -> it.getDeclaringClass() != Enum.class && !Modifier.isFinal(it.getModifiers()))
                : base != Object.class && !Modifier.isAbstract(base.getModifiers());
        List<ValueNode> added = dumps && addsState ? fieldsOf(value, base) : List.of();
        return added.isEmpty()
                ? shown
                : shown.labelled(new ValueNode(Types.name(value.getClass()) + "{", added, "} ").oneLine());
    }

    /** @param elements gives the elements, or for a map the entries */
    private ValueNode container(Object value, Supplier<Iterator<?>> elements, IntSupplier size) {
        return value instanceof Map<?, ?>
                ? group(
                        "{",
                        "}",
                        () -> elements(elements.get(), size, it -> entry((Map.Entry<?, ?>) Objects.requireNonNull(it))))
                : group("[", "]", () -> elements(elements.get(), size, this::walk));
    }

    private ValueNode entry(Map.Entry<?, ?> entry) {
        String key = walk(entry.getKey()).oneLine();
        return walk(entry.getValue()).labelled(key + "=");
    }

    private List<ValueNode> elements(
            Iterator<?> elements, IntSupplier size, Function<@Nullable Object, ValueNode> walker) {
        List<ValueNode> shown = new ArrayList<>();
        while (elements.hasNext()) {
            boolean enough = limits.elements() > 0 && shown.size() >= limits.elements();
            if (enough || nodes > MAX_NODES) {
                cuts.add(
                        enough
                                ? "'set elements=N' shows more elements"
                                : "too large to show whole; look at a part of it");
                shown.add(ValueNode.leaf("... " + size.getAsInt() + " in all"));
                break;
            }
            shown.add(walker.apply(elements.next()));
        }
        return shown;
    }

    private ValueNode group(String open, String close, Supplier<List<ValueNode>> children) {
        boolean tooDeep = limits.depth() > 0 && path.size() > limits.depth();
        if (tooDeep || path.size() > MAX_NESTING || nodes > MAX_NODES) {
            cuts.add(
                    tooDeep
                            ? "'p EXPR #DEPTH' shows more levels, and #0 all"
                            : "too large to show whole; look at a part of it");
            return ValueNode.leaf(open + "..." + close);
        }
        return new ValueNode(open, children.get(), close);
    }

    private ValueNode fields(Object value, String remark) {
        boolean isRecord = value instanceof Record;
        return group(
                Types.name(value.getClass()) + (isRecord ? "[" : "{"),
                (isRecord ? "]" : "}") + remark,
                () -> fieldsOf(value, Object.class));
    }

    private List<ValueNode> fieldsOf(Object value, Class<?> above) {
        List<ValueNode> fields = new ArrayList<>();
        Set<String> names = new HashSet<>();
        for (Class<?> owner = value.getClass(); owner != null && owner != above; owner = owner.getSuperclass()) {
            int at = 0;
            for (EditedFields.Shown field : EditedFields.declaredBy(owner)) {
                if (!field.isStatic()) {
                    String label = names.add(field.name()) ? field.name() : Types.name(owner) + "." + field.name();
                    fields.add(at++, past.walk(field, value).labelled(Escapes.line(label) + "="));
                }
            }
        }
        return fields;
    }

    private ValueNode exception(Throwable thrown) {
        ProgramCalls.Outcome<ValueNode> shown = calls.run(
                thrown,
                () -> group(Escapes.line(Exceptions.describe(thrown)) + " {", "}", () -> {
                    List<ValueNode> parts = fieldsOf(thrown, Throwable.class);
                    Arrays.stream(thrown.getStackTrace())
                            .takeWhile(it -> !it.getClassName().contains(Classes.SNIPPET_MARK))
                            .limit(STACK_FRAMES)
                            .forEach(it -> parts.add(ValueNode.leaf("at " + Escapes.line(it.toString()))));
                    Arrays.stream(thrown.getSuppressed()).forEach(it -> parts.add(walk(it).labelled("suppressed=")));
                    Optional.ofNullable(thrown.getCause()).ifPresent(it -> parts.add(walk(it).labelled("cause=")));
                    return parts;
                }));
        return shown.value() != null
                ? shown.value()
                : ValueNode.leaf(Types.identity(thrown) + " <reading it " + shown.failure() + ">");
    }

    private ValueNode text(Object value) {
        ProgramCalls.Outcome<String> text = calls.text(value);
        return text.value() == null ? fields(value, " <toString " + text.failure() + ">") : text(text.value());
    }

    private ValueNode text(String text) {
        return ValueNode.leaf(Escapes.line(Exceptions.withoutHost(shortened(text))) + lengthIfCut(text));
    }

    private String quoted(String text) {
        return Escapes.literal(shortened(text), '"') + lengthIfCut(text);
    }

    private String shortened(String text) {
        return limits.stringLength() > 0 && text.length() > limits.stringLength()
                ? text.substring(0, limits.stringLength())
                : text;
    }

    private String lengthIfCut(String text) {
        if (limits.stringLength() == 0 || text.length() <= limits.stringLength()) {
            return "";
        }
        cuts.add("'set stringLength=N' shows more characters");
        return "... (" + text.length() + " characters)";
    }
}
