package io.rtdebug.console.jvm;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Adds a null check of the receiver to a method handle. The NullPointerException that a method handle throws by itself
 * has no message, so the check throws an exception that names the field or method being used, as the JVM's own
 * NullPointerException does.
 */
public final class ReceiverCheck {
    private static final MethodHandle CHECK = findCheck();

    private ReceiverCheck() {}

    private static MethodHandle findCheck() {
        try {
            return MethodHandles.lookup()
                    .findStatic(
                            ReceiverCheck.class,
                            "check",
                            MethodType.methodType(Object.class, String.class, Object.class));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    /**
     * Returns a handle that checks its first argument for null, and then calls {@code handle}.
     *
     * @param action the words after "Cannot" in the message, such as {@code read field "total}; the closing quote is
     *     added here
     */
    public static MethodHandle add(MethodHandle handle, String action) {
        Class<?> receiver = handle.type().parameterType(0);
        return MethodHandles.filterArguments(
                handle,
                0,
                CHECK.bindTo("Cannot " + action + "\" because the object is null")
                        .asType(MethodType.methodType(receiver, receiver)));
    }

    static Object check(String message, @Nullable Object receiver) {
        if (receiver != null) {
            return receiver;
        }
        NullPointerException thrown = new NullPointerException(message);
        StackTraceElement[] trace = thrown.getStackTrace();
        thrown.setStackTrace(Arrays.copyOfRange(trace, Math.min(1, trace.length), trace.length));
        throw thrown;
    }
}
