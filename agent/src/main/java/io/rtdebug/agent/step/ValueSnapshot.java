package io.rtdebug.agent.step;

import io.rtdebug.agent.instrument.ClassOrigins;
import io.rtdebug.console.model.ObjectFields;
import io.rtdebug.console.render.LazyValues;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Copies what a watch compares, so that an object which changes in place differs from its earlier self. The copies can be
 * compared with {@code equals}, which then runs none of the program's code that could throw.
 */
final class ValueSnapshot {
    /** Enough for a grid, a map of lists or an object's list of objects, and an end to a value that holds itself. */
    private static final int LEVELS = 3;

    /** A field that {@code hashCode()} fills in on first use, which is no change. */
    private static final Pattern HASH_CACHE = Pattern.compile("(?i)_?(cached)?hash(code)?");

    private ValueSnapshot() {}

    /** Stands for an object that is equal to no other. */
    private record Identity(Object object) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Identity it && it.object == object;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(object);
        }
    }

    /** Stands for an object that is not looked into. One whose {@code equals} throws is equal only to itself. */
    private record Opaque(Object object) {
        @Override
        public boolean equals(@Nullable Object other) {
            try {
                return other instanceof Opaque it && (it.object == object || object.equals(it.object));
            } catch (RuntimeException | Error failure) {
                return false;
            }
        }

        @Override
        public int hashCode() {
            return 0;
        }
    }

    /** @throws ConcurrentModificationException if another thread is changing the value */
    static @Nullable Object of(@Nullable Object value) {
        return of(value, LEVELS);
    }

    private static @Nullable Object of(@Nullable Object given, int levels) {
        if (given == null || given instanceof String || given instanceof Class) {
            return given;
        }
        if (LazyValues.isUnloaded(given)) {
            return new Identity(given);
        }
        Object value = LazyValues.unproxied(given);
        boolean isContainer = value instanceof Collection || value instanceof Map;
        if (levels == 0 || value instanceof Enum) {
            return isContainer || new LazyValues().mayLoad(value) ? new Identity(value) : new Opaque(value);
        }
        try {
            if (value.getClass().isArray() || (isContainer && !LazyValues.wrapsUnloaded(value))) {
                return elements(value, levels - 1);
            }
            return ClassOrigins.isJdk(value.getClass()) ? ofTheJdks(value, levels - 1) : fields(value, levels - 1);
        } catch (ConcurrentModificationException busy) {
            throw busy;
        } catch (RuntimeException | Error unreadable) {
            return fields(value, levels - 1);
        }
    }

    private static List<@Nullable Object> elements(Object container, int levels) {
        List<@Nullable Object> copies = new ArrayList<>();
        if (container instanceof Map<?, ?> map) {
            map.forEach((key, it) -> Collections.addAll(copies, of(key, levels), of(it, levels)));
        } else {
            Object array = container instanceof Collection<?> collection ? collection.toArray() : container;
            for (int i = 0; i < java.lang.reflect.Array.getLength(array); i++) {
                copies.add(of(java.lang.reflect.Array.get(array, i), levels));
            }
        }
        return copies;
    }

    // Not by fields: many of the JDK's classes keep caches there.
    private static @Nullable Object ofTheJdks(Object value, int levels) {
        if (value instanceof Optional<?> optional) {
            return Arrays.asList(Optional.class, of(optional.orElse(null), levels));
        }
        if (value instanceof AtomicReference<?> reference) {
            return of(reference.get(), levels);
        }
        if (value instanceof Map.Entry<?, ?> entry) {
            return Arrays.asList(of(entry.getKey(), levels), of(entry.getValue(), levels));
        }
        if (value instanceof CharSequence || value.getClass().getPackageName().equals("java.util.concurrent.atomic")) {
            return String.valueOf(value);
        }
        if (value instanceof java.nio.Buffer buffer) {
            return List.of(new Opaque(value), buffer.position(), buffer.limit(), buffer.hashCode());
        }
        boolean changesInPlace =
                value instanceof BitSet || value instanceof java.util.Date || value instanceof java.util.Calendar;
        boolean tellsItsState = value.getClass().getPackageName().startsWith("java.util.concurrent")
                || value instanceof java.io.StringWriter
                || value instanceof java.io.ByteArrayOutputStream
                || value instanceof java.util.StringJoiner
                || value.getClass().getName().endsWith("SummaryStatistics");
        if (changesInPlace || tellsItsState) {
            return List.of(new Opaque(value), changesInPlace ? value.hashCode() : String.valueOf(value));
        }
        return value.getClass().getPackageName().equals("java.lang") && value instanceof Comparable
                ? value
                : new Opaque(value);
    }

    private static List<@Nullable Object> fields(Object value, int levels) {
        List<@Nullable Object> copies = new ArrayList<>();
        // An object that has an equals of its own may be replaced by one that is like it.
        copies.add(hasOwnEquals(value.getClass()) ? value.getClass() : new Identity(value));
        for (Field field : ObjectFields.of(value.getClass())) {
            if (!field.isSynthetic() && !HASH_CACHE.matcher(field.getName()).matches()) {
                copies.add(of(ObjectFields.read(field, value), levels));
            }
        }
        return copies;
    }

    private static boolean hasOwnEquals(Class<?> type) {
        try {
            return type.getMethod("equals", Object.class).getDeclaringClass() != Object.class;
        } catch (NoSuchMethodException | LinkageError missing) {
            return false;
        }
    }
}
