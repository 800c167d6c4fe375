package io.rtdebug.agent.record;

import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A weak reference from the record of past events to one of the program's objects. Normally the record keeps objects in
 * arrays that are softly reachable. When the objects need to be collectable, each array entry is replaced with a
 * {@code Held}.
 */
final class Held extends WeakReference<Object> {
    /** Stands for an object that has been collected. */
    static final Object LOST = new Object();

    /** What is shown once the object has been collected: an equal string or number, or else {@link #LOST}. */
    private final Object substitute;

    private Held(Object object, Object substitute) {
        super(object);
        this.substitute = substitute;
    }

    /**
     * Returns the object at an index, or {@link #LOST} if it has been collected.
     *
     * @param objects the array, or null if the whole array has been collected
     */
    static @Nullable Object get(@Nullable Object @Nullable [] objects, int index) {
        Object entry = objects == null ? LOST : objects[index];
        return entry instanceof Held weak ? Objects.requireNonNullElse(weak.get(), weak.substitute) : entry;
    }

    /**
     * Replaces the arrays' entries with weak references, so that the objects can be collected as if there were no
     * record. That includes strings and numbers, which may be the keys of a weak map.
     */
    static void weaken(List<SoftReference<@Nullable Object[]>> arrays) {
        // All entries for one string or number share one substitute, so that they remain identical to each other.
        IdentityHashMap<Object, Held> shared = new IdentityHashMap<>();
        for (SoftReference<@Nullable Object[]> array : arrays) {
            for (int index = 0; index < length(array); index++) {
                if (entry(array, index) instanceof Held weak && weak.substitute != LOST) {
                    shared.put(Objects.requireNonNullElse(weak.get(), LOST), weak);
                }
            }
        }
        for (SoftReference<@Nullable Object[]> array : arrays) {
            for (int index = 0; index < length(array); index++) {
                Object entry = entry(array, index);
                if (entry instanceof String || entry instanceof Number) {
                    if (!shared.containsKey(entry)) {
                        shared.put(entry, new Held(entry, copy(entry)));
                    }
                    replace(array, index, shared.get(entry));
                } else if (entry != null && entry != LOST && !(entry instanceof Held)) {
                    replace(array, index, new Held(entry, LOST));
                }
            }
        }
    }

    // The next three methods hold an array for an instant only. While any thread holds it, the JVM cannot free the
    // objects in it, and another thread of the program could run out of memory.

    static int length(SoftReference<@Nullable Object[]> array) {
        @Nullable Object[] objects = array.get();
        return objects == null ? 0 : objects.length;
    }

    private static @Nullable Object entry(SoftReference<@Nullable Object[]> array, int index) {
        @Nullable Object[] objects = array.get();
        return objects == null ? null : objects[index];
    }

    private static void replace(SoftReference<@Nullable Object[]> array, int index, @Nullable Held weak) {
        @Nullable Object[] objects = array.get();
        if (objects != null) {
            objects[index] = weak;
        }
    }

    /**
     * Returns another object that equals an immutable one, or {@link #LOST} for any other kind of object. A box that
     * the JDK caches may be returned as it is, since it is never collected.
     */
    private static Object copy(Object value) {
        if (value instanceof String text) {
            return new String(text);
        } else if (value instanceof Integer number) {
            return number.intValue();
        } else if (value instanceof Long number) {
            return number.longValue();
        } else if (value instanceof Short number) {
            return number.shortValue();
        } else if (value instanceof Double number) {
            return number.doubleValue();
        } else if (value instanceof Float number) {
            return number.floatValue();
        } else if (value.getClass() == BigInteger.class) {
            return ((BigInteger) value).negate().negate();
        }
        return value.getClass() == BigDecimal.class
                ? ((BigDecimal) value).negate().negate()
                : LOST;
    }
}
