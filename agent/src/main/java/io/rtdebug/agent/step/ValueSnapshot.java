package io.rtdebug.agent.step;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.console.jvm.ObjectFields;
import io.rtdebug.console.reload.EditedFields;
import io.rtdebug.console.render.LazyValues;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Copies the value of a watch expression, so that a change inside an object can be detected by comparing with an
 * earlier copy. The copies are compared with {@code equals}, and no exception from the program's code escapes from that
 * comparison.
 */
final class ValueSnapshot {
    /**
     * How many levels deep a value is copied. This is enough for a two-dimensional array, a map of lists or an object's
     * list of objects, and it ends the recursion for a value that contains itself.
     */
    private static final int LEVELS = 3;

    /**
     * Matches the names of fields that {@code hashCode()} fills in on first use. Filling in such a field does not count
     * as a change.
     */
    private static final Pattern HASH_CACHE = Pattern.compile("(?i)_?(cached)?hash(code)?");

    /** Matches the fields for caches, counters and waiting threads that JDK containers keep beside their contents. */
    private static final Pattern NO_CONTENTS =
            Pattern.compile("keySet|entrySet|values|toStringCache|modCount|itrs|leader|waiter|lock");

    private ValueSnapshot() {}

    /** Wraps an object that is compared by identity. */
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

    /**
     * Wraps an object whose contents are not copied, and which is compared with its own {@code equals}. If that method
     * throws, the object is equal only to itself.
     */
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
        if (levels == 0) {
            return isContainer || LazyValues.mayLoad(value) ? new Identity(value) : new Opaque(value);
        }
        try {
            if (takesALock(value)) {
                return contentsWithoutLocking(value, levels - 1);
            }
            if (value.getClass().getName().matches("java\\.util\\.Collections\\$(Synchronized|Unmodifiable|Checked).*")
                    && isContainer) {
                // Read the container behind the view directly, because the view's methods may take a lock.
                return of(
                        ObjectFields.values(value, type -> type == Collection.class || type == Map.class)
                                .reduce((view, store) -> store)
                                .orElse(null),
                        levels);
            }
            if (value.getClass().isArray() || (isContainer && !LazyValues.wrapsUnloaded(value))) {
                List<@Nullable Object> copies = elements(value, levels - 1);
                if (extendsAContainerOfTheJdks(value.getClass())) {
                    copies.add(ownFields(value, levels - 1));
                }
                return copies;
            }
            return ClassOrigins.isJdk(value.getClass()) ? ofJdkType(value, levels - 1) : fields(value, levels - 1);
        } catch (ConcurrentModificationException busy) {
            throw busy;
        } catch (RuntimeException | Error unreadable) {
            return fields(value, levels - 1);
        }
    }

    private static boolean extendsAContainerOfTheJdks(Class<?> type) {
        Class<?> base = type;
        while (!ClassOrigins.isJdk(base)) {
            base = base.getSuperclass();
        }
        return base != type && base != Object.class && !Modifier.isAbstract(base.getModifiers());
    }

    /**
     * Returns whether the value's methods take a lock, and so must not be called. A watch expression is evaluated at
     * every line, whatever locks the thread holds there, and taking another lock could deadlock.
     */
    private static boolean takesALock(Object value) {
        return value instanceof java.util.Vector
                || value instanceof java.util.Hashtable
                || value instanceof java.util.concurrent.BlockingQueue
                || value instanceof StringBuffer
                || value instanceof java.io.StringWriter
                || value instanceof java.io.ByteArrayOutputStream;
    }

    /** Copies the contents of an object whose methods take a lock, by reading its fields, arrays and linked nodes. */
    private static List<@Nullable Object> contentsWithoutLocking(Object root, int levels) {
        List<@Nullable Object> copies = new ArrayList<>();
        Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Object> open = new ArrayDeque<>(List.of(root));
        for (Object part = open.poll(); part != null; part = open.poll()) {
            for (Object held : partsOf(part)) {
                boolean isNode = held != null
                        && ClassOrigins.isJdk(held.getClass())
                        && held.getClass().getName().matches(".*\\$(Entry|Node|DualNode)");
                if (held instanceof Object[] || isNode) {
                    open.addAll(seen.add(held) ? List.of(held) : List.of());
                } else {
                    copies.add(of(held, held == null || held.getClass().isArray() ? levels + 1 : levels));
                }
            }
        }
        return copies;
    }

    private static List<@Nullable Object> partsOf(Object part) {
        List<@Nullable Object> parts = new ArrayList<>();
        if (part instanceof Object[] array) {
            Collections.addAll(parts, array);
        }
        ObjectFields.of(part.getClass()).stream()
                .filter(it -> !NO_CONTENTS.matcher(it.getName()).matches())
                .forEach(it -> parts.add(ObjectFields.read(it, part)));
        return parts;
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

    // JDK objects are not compared by their fields, because many of them keep caches there.
    private static @Nullable Object ofJdkType(Object value, int levels) {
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
        boolean tellsItsState = value.getClass()
                        .getName()
                        .matches("java\\.util\\.concurrent\\.(CountDownLatch|Semaphore|CompletableFuture|Phaser)")
                || value instanceof java.util.StringJoiner
                || value.getClass().getName().endsWith("SummaryStatistics");
        if (changesInPlace || tellsItsState) {
            return List.of(new Opaque(value), changesInPlace ? value.hashCode() : String.valueOf(value));
        }
        return value.getClass().getPackageName().equals("java.lang") && value instanceof Comparable
                ? value
                : new Opaque(value);
    }

    private static List<Object> fields(Object value, int levels) {
        // If the class overrides equals, replacing the object with another that has the same fields is not a change.
        boolean isReplaceable = hasOwnEquals(value.getClass()) && !(value instanceof Enum);
        return List.of(isReplaceable ? value.getClass() : new Identity(value), ownFields(value, levels));
    }

    /** Copies an object's fields, except those declared by JDK classes, synthetic fields and cached hash codes. */
    private static List<@Nullable Object> ownFields(Object value, int levels) {
        List<@Nullable Object> copies = new ArrayList<>();
        for (Field field : ObjectFields.of(value.getClass())) {
            if (!field.isSynthetic()
                    && !ClassOrigins.isJdk(field.getDeclaringClass())
                    && !HASH_CACHE.matcher(field.getName()).matches()) {
                copies.add(of(ObjectFields.read(field, value), levels));
            }
        }
        EditedFields.addedValues(value).forEach(it -> copies.add(of(it, levels)));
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
