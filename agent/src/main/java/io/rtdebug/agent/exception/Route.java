package io.rtdebug.agent.exception;

import org.jspecify.annotations.Nullable;

/**
 * The predicted path of an exception from one particular stack to its handler. A route refers to no {@code Class}, so
 * it can be cached without keeping classes loaded.
 */
final class Route {
    /** A hash of the stack, the exception's class and the thread's {@link CatchScope}. */
    final long key;

    /**
     * The {@link #frameKey} of each frame, from the throwing frame to the last frame that the exception is sure to
     * reach.
     */
    final int[] frames;

    /** Whether the last of the {@link #frames} has a handler for the exception. */
    final boolean endsInHandler;

    /** The handler in the last frame, if that handler's own code does not rethrow the exception; otherwise null. */
    final @Nullable CatchClause keeper;

    Route(long key, int[] frames, boolean endsInHandler, @Nullable CatchClause keeper) {
        this.key = key;
        this.frames = frames;
        this.endsInHandler = endsInHandler;
        this.keeper = keeper;
    }

    static int frameKey(String className, String methodName) {
        return className.hashCode() * 31 + methodName.hashCode();
    }

    /**
     * Notes that an exception has started along this route, and that the debugger has saved the stack at the throw in
     * case the handler rethrows the exception.
     */
    void noteTaken() {
        if (keeper != null) {
            keeper.noteCatch();
        }
    }

    /**
     * Returns whether a handler is expected to consume the exception, so that it will not end its thread, fail a test
     * or leave a scope.
     */
    boolean isHandled() {
        return keeper != null && keeper.isBelievedToKeep();
    }
}
