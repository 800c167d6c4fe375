package io.rtdebug.agent.record;

import java.lang.ref.WeakReference;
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

    private Held(Object object) {
        super(object);
    }

    /**
     * Returns the object at an index, or {@link #LOST} if it has been collected.
     *
     * @param objects the array, or null if the whole array has been collected
     */
    static @Nullable Object get(@Nullable Object @Nullable [] objects, int index) {
        Object entry = objects == null ? LOST : objects[index];
        return entry instanceof Held weak ? Objects.requireNonNullElse(weak.get(), LOST) : entry;
    }

    /**
     * Replaces the array's entries with weak references, so that the objects can be collected as if there were no
     * record. Strings and numbers are kept, as no program depends on their being garbage-collected.
     */
    static void weaken(@Nullable Object @Nullable [] objects) {
        for (int index = 0; objects != null && index < objects.length; index++) {
            Object entry = objects[index];
            if (entry != null
                    && entry != LOST
                    && !(entry instanceof Held || entry instanceof String || entry instanceof Number)) {
                objects[index] = new Held(entry);
            }
        }
    }
}
