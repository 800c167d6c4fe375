package io.rtdebug.agent.boot.bridge;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * A weak reference to a method's original argument, kept after the method has assigned another value to the parameter,
 * so that the {@code retry} command can run the method again with that argument. The reference is weak because the
 * program may rely on the object being collected, as when it walks a long lazy list.
 */
public final class DroppedArgument extends WeakReference<Object> {
    private DroppedArgument(Object argument) {
        super(argument);
    }

    /**
     * Returns what to keep in place of the saved {@code copy} of an argument when its parameter is assigned
     * {@code newValue}. That is a weak reference, unless the copy is null, is the new value, or is weak already.
     */
    public static @Nullable Object weaken(@Nullable Object newValue, @Nullable Object copy) {
        return copy == null || copy == newValue || copy instanceof DroppedArgument ? copy : new DroppedArgument(copy);
    }
}
