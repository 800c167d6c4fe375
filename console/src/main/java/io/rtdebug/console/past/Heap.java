package io.rtdebug.console.past;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Immutables;
import io.rtdebug.console.jvm.ObjectFields;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.source.SourceRoots;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * The heap as one run of interpreted code sees it. The record answers for the program's objects, unless they provably
 * never change. Nothing here ever writes to an object that the run did not make.
 */
final class Heap {
    /** The JDK's fields that are not declared final, but never change and refer to nothing that changes. */
    private static final Set<String> CONSTANT = Set.of("detailMessage", "keyUniverse", "universe");

    private static final Class<?> BUILDER = StringBuilder.class.getSuperclass();
    /** The moment to read from; null while the present heap is read. */
    private final @Nullable Past past;

    private final Rules rules;
    private final Map<Object, Kind> earlier;
    final IdentityHashMap<Object, Kind> kinds = new IdentityHashMap<>(4);

    /** The values that this run has written to caches in objects that it did not make, by object and then by field. */
    private final IdentityHashMap<Object, Map<Object, @Nullable Object>> scratch = new IdentityHashMap<>(2);

    private final IdentityHashMap<Object, StringBuilder> builders = new IdentityHashMap<>(2);

    /** What is known of an object apart from the record. */
    enum Kind {
        MADE,
        /** It cannot change, though its elements may: the array of an immutable list, for example. */
        FIXED,
        /** It is an immutable value such as a {@code String} or a {@code Pattern}, or is a part of one. */
        VALUE,
        /** It is one of the JDK's own tables or caches, and was reached through a static field of the JDK. */
        INTERNAL
    }

    /** The decisions that depend on which methods are running. */
    interface Rules {
        /** Returns whether a write to one of the program's objects only fills a cache. */
        boolean isCaching(boolean fillsNull);

        /**
         * Returns whether this run may change an object that an earlier run has made, and if so prepares to undo that.
         * The program cannot hold such an object, since nothing can be handed to it in the past.
         */
        boolean mayChangeEarlier(Runnable undo, @Nullable Object value);

        Refusal wouldChange();
    }

    /** Ends a run that has read something for which the record has no proof. */
    static final class Unproved extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Unproved() {
            super(null, null, false, false);
        }
    }

    /** @param earlier the objects that earlier runs have made */
    Heap(@Nullable Past past, Map<Object, Kind> earlier, Rules rules) {
        this.past = past;
        this.earlier = earlier;
        this.rules = rules;
    }

    /** Must be called before anything is used that is known only as it is now. */
    void needPresent() {
        if (past != null) {
            throw new Unproved();
        }
    }

    /** Must be called before the default locale is used. */
    void needLocale() {
        if (past != null && !past.hasPresentLocale()) {
            throw new Unproved();
        }
    }

    <T> T made(T object) {
        return note(object, Kind.MADE);
    }

    <T> T note(T object, Kind kind) {
        kinds.putIfAbsent(object, kind);
        return object;
    }

    boolean isMade(@Nullable Object object) {
        return kinds.get(object) == Kind.MADE;
    }

    private @Nullable Kind kindOf(Object object) {
        Kind kind = kinds.get(object);
        if (kind != null) {
            return kind;
        }
        return Immutables.isValue(object) ? Kind.VALUE : earlier.get(object);
    }

    /**
     * Reads a cell for any code but the JDK's. Such code must not get the stand-ins that {@link #read} gives to the
     * JDK's own methods for their caches and for the insides of a string builder.
     */
    @Nullable
    Object readFromOutside(Cell cell) {
        boolean hasStandIn = cell instanceof Cell.OfField of
                && (isDispensable(of.field()) || of.field().getDeclaringClass() == BUILDER)
                && kindOf(holder(cell)) != Kind.MADE;
        return hasStandIn ? recorded(cell) : read(cell);
    }

    @Nullable
    Object read(Cell cell) {
        Map<Object, @Nullable Object> written = scratch.isEmpty() ? null : scratch.get(holder(cell));
        if (written != null && written.containsKey(key(cell))) {
            return written.get(key(cell));
        }
        if (cell instanceof Cell.OfField of) {
            Object owner = of.owner();
            return owner == null ? readStatic(of) : readField(of, owner);
        }
        Kind kind = kindOf(holder(cell));
        return kind == null
                ? recorded(cell)
                : part(cell.value(), kind == Kind.MADE || kind == Kind.FIXED ? null : kind);
    }

    private @Nullable Object readStatic(Cell.OfField cell) {
        Field field = cell.field();
        Class<?> type = field.getDeclaringClass();
        if (isDispensable(field)) {
            return zero(field);
        }
        if (SourceRoots.isJdk(type)) {
            // Outside the public packages, a static that is not final is set once, while the JDK starts.
            if (!isFinal(field) && type.getName().startsWith("java")) {
                needPresent();
            }
            Object value = cell.value();
            boolean isConstant = value != null
                    && isFinal(field)
                    && value.getClass().getName().startsWith("java.util.Collections$Unmodifiable");
            return part(value, isConstant ? Kind.VALUE : type == System.class ? null : Kind.INTERNAL);
        }
        return field.isSynthetic() ? table(cell.value()) : recorded(cell);
    }

    private @Nullable Object readField(Cell.OfField cell, Object owner) {
        Field field = cell.field();
        Class<?> type = field.getDeclaringClass();
        Kind kind = kindOf(owner);
        if (isDispensable(field) && kind != Kind.MADE) {
            return zero(field);
        }
        if (kind == Kind.INTERNAL && !isFinal(field)) {
            needPresent();
        }
        if (kind != null || Lambdas.isLambda(type)) {
            return part(cell.value(), kind == Kind.VALUE || kind == Kind.INTERNAL ? kind : null);
        }
        if (type == BUILDER) {
            return table(new Cell.OfField(field, builder(owner)).value());
        }
        if (SourceRoots.isJdk(type)
                && (CONSTANT.contains(field.getName()) || (isFinal(field) && Immutables.isFixedContainer(owner)))) {
            return field.getType().isArray() ? table(cell.value()) : cell.value();
        }
        return SourceRoots.isJdk(type) && isFinal(field) ? cell.value() : recorded(cell);
    }

    /** Returns a stand-in for one of the program's string builders, with the text that the builder had. */
    private Object builder(Object original) {
        if (past != null && !builders.containsKey(original)) {
            String text = past.textOf(original);
            if (text == null) {
                throw new Unproved();
            }
            builders.put(original, new StringBuilder(text));
        }
        return Objects.requireNonNullElse(builders.get(original), original);
    }

    private @Nullable Object recorded(Cell cell) {
        if (past == null) {
            return cell.value();
        }
        Past.Reading reading = past.read(cell, cell.value());
        if (reading.isNow()) {
            throw new Unproved();
        }
        return reading.value();
    }

    private @Nullable Object table(@Nullable Object value) {
        return value != null && value.getClass().isArray() ? note(value, Kind.FIXED) : value;
    }

    /** Passes the kind of a JDK object on to a JDK object or an array that it refers to. */
    private @Nullable Object part(@Nullable Object value, @Nullable Kind kind) {
        boolean isJdks = value != null && SourceRoots.isJdk(value.getClass()) && !Immutables.isValue(value);
        return value != null && kind != null && isJdks ? note(value, kind) : value;
    }

    void write(Cell cell, @Nullable Object value) {
        Object holder = holder(cell);
        Field field = cell instanceof Cell.OfField of ? of.field() : null;
        boolean isStatic = field != null && Modifier.isStatic(field.getModifiers());
        Kind kind = isStatic ? null : kindOf(holder);
        Object old = kind == Kind.MADE && !isMade(holder) ? cell.value() : null;
        if (kind == Kind.MADE
                && (isMade(holder) || (past != null && rules.mayChangeEarlier(() -> set(cell, old), value)))) {
            set(cell, value);

        } else if (kind == Kind.VALUE
                || kind == Kind.INTERNAL
                || (field != null && (isDispensable(field) || (isStatic && field.isSynthetic())))
                || rules.isCaching(value != null && isEmpty(cell))) {
            scratch.computeIfAbsent(holder, key -> new HashMap<>()).put(key(cell), value);
        } else {
            throw rules.wouldChange();
        }
    }

    private static void set(Cell cell, @Nullable Object value) {
        if (cell instanceof Cell.OfField of) {
            ObjectFields.write(of.field(), holder(cell), value);
        } else {
            Array.set(holder(cell), ((Cell.OfArray) cell).index(), value);
        }
    }

    private boolean isEmpty(Cell cell) {
        return (past == null ? cell.value() : past.read(cell, cell.value()).value()) == null;
    }

    private static boolean isDispensable(Field field) {
        String where = field.getDeclaringClass().getPackageName();
        return Past.DISPENSABLE.contains(field.getName())
                && (where.startsWith("java.util") || where.equals("java.lang"))
                && !isFinal(field)
                && !field.getType().isArray();
    }

    private static @Nullable Object zero(Field field) {
        return field.getType().isPrimitive() ? Slot.convert(0, Type.getType(field.getType())) : null;
    }

    private static boolean isFinal(Field field) {
        return Modifier.isFinal(field.getModifiers());
    }

    private static Object holder(Cell cell) {
        return cell instanceof Cell.OfField of
                ? Objects.requireNonNullElse(of.owner(), of.field().getDeclaringClass())
                : ((Cell.OfArray) cell).array();
    }

    private static Object key(Cell cell) {
        return cell instanceof Cell.OfField of ? of.field() : ((Cell.OfArray) cell).index();
    }

    /** Returns an element of an array, or throws as the JVM does if there is no such element. */
    static Cell.OfArray element(@Nullable Object array, int index) {
        Object checked = Raised.unlessNull(array, "use an element of an array");
        int length = Array.getLength(checked);
        if (index < 0 || index >= length) {
            throw new Raised(
                    new ArrayIndexOutOfBoundsException("Index " + index + " out of bounds for length " + length));
        }
        return new Cell.OfArray(checked, index);
    }

    /** Writes an element of an array, or throws as the JVM does if the array cannot hold the value. */
    void store(Cell.OfArray element, @Nullable Object value) {
        Class<?> type = element.array().getClass().getComponentType();
        if (!type.isPrimitive() && value != null && !type.isInstance(value)) {
            throw new Raised(new ArrayStoreException(value.getClass().getName()));
        }
        write(element, type.isPrimitive() ? Slot.convert(value, Type.getType(type)) : value);
    }

    /** Returns a new array or object with the contents that the given one had. */
    Object copy(Object original) {
        Class<?> type = original.getClass();
        if (type.isArray()) {
            return copy(original, 0, Array.getLength(original));
        }
        Object copy = made(ObjectFields.allocate(type));
        for (Field field : ObjectFields.of(type)) {
            ObjectFields.write(field, copy, read(new Cell.OfField(field, original)));
        }
        return copy;
    }

    Object copy(Object array, int from, int length) {
        Object copy = made(Array.newInstance(array.getClass().getComponentType(), length));
        for (int index = 0; index < length; index++) {
            Array.set(copy, index, read(new Cell.OfArray(array, from + index)));
        }
        return copy;
    }
}
