package io.rtdebug.agent.exception;

import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * A fingerprint of a stack: a hash of each frame's method, class version and bytecode index. It is computed from the
 * internal backtrace that the JVM records in a {@link Throwable}, because that is much faster than walking the stack.
 *
 * @param depth how many frames the hash covers; 0 if the JVM recorded none
 */
record StackPrint(long hash, int depth) {
    private static final @Nullable VarHandle BACKTRACE = field("backtrace", Object.class);
    private static final @Nullable VarHandle DEPTH = field("depth", int.class);

    /** The debugger has fewer frames than this on the stack when it takes a fingerprint. */
    private static final int OWN_FRAMES = 12;

    private static @Nullable VarHandle field(String name, Class<?> type) {
        try {
            return PrivateAccess.lookup().findVarHandle(Throwable.class, name, type);
        } catch (ReflectiveOperationException otherJvm) {
            return null;
        }
    }

    static StackPrint ofThisThread() {
        return of(new Throwable());
    }

    /** Returns the fingerprint of the stack on which an exception was constructed. */
    static StackPrint of(Throwable exception) {
        return BACKTRACE == null || DEPTH == null
                ? new StackPrint(0, 0)
                : new StackPrint(mix(0, (Object) BACKTRACE.get(exception)), (int) DEPTH.get(exception));
    }

    // HotSpot's backtrace is a chain of arrays of arrays, which hold method numbers, bytecode indexes, classes and
    // names.
    private static long mix(long before, @Nullable Object part) {
        long hash = before;
        if (part instanceof short[] numbers) {
            for (short number : numbers) {
                hash = mix(hash, number);
            }
        } else if (part instanceof int[] numbers) {
            for (int number : numbers) {
                hash = mix(hash, number);
            }
        } else if (part instanceof Object[] parts) {
            for (Object inner : parts) {
                hash = inner instanceof Class<?>
                        ? mix(hash, System.identityHashCode(inner))
                        : inner == null ? hash : mix(hash, inner);
            }
        }
        return hash;
    }

    static long mix(long hash, long value) {
        return Long.rotateLeft(hash ^ value, 23) * 0x9E3779B97F4A7C15L;
    }

    /**
     * Returns whether the hash covers the given number of the program's innermost frames. The hash may cover fewer,
     * because the JVM truncates the backtrace of a deep stack. This must be called while the hashed frames are still on
     * the stack.
     */
    boolean covers(int frames) {
        return depth > 0 && (frames <= depth - OWN_FRAMES || ofThisThread().depth > depth);
    }
}
