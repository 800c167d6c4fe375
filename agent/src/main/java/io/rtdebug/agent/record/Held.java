package io.rtdebug.agent.record;

import java.lang.ref.WeakReference;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How the record holds the program's objects: softly by the array, or weakly one by one once they are in the way. */
final class Held extends WeakReference<Object> {
    /** Stands for an object that has been collected. */
    static final Object LOST = new Object();

    private Held(Object object) {
        super(object);
    }

    /** @param objects null if they have all been collected */
    static @Nullable Object get(@Nullable Object @Nullable [] objects, int index) {
        Object entry = objects == null ? LOST : objects[index];
        return entry instanceof Held weak ? Objects.requireNonNullElse(weak.get(), LOST) : entry;
    }

    /** Lets the objects be collected as if there were no record, but for values that nothing waits for. */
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
