package io.rtdebug.agent.boot.bridge;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * The copy of an argument that is kept for {@code retry}, once the method has given its parameter another value. It is
 * weak, since the program may rely on the object being collected, as when it walks a long lazy list.
 */
public final class DroppedArgument extends WeakReference<Object> {
    private DroppedArgument(Object argument) {
        super(argument);
    }

    /** What is to stand in place of a copy when its parameter is assigned. */
    public static @Nullable Object weaken(@Nullable Object newValue, @Nullable Object copy) {
        return copy == null || copy == newValue || copy instanceof DroppedArgument ? copy : new DroppedArgument(copy);
    }
}
