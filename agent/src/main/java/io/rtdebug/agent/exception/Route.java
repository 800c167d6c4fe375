package io.rtdebug.agent.exception;

import org.jspecify.annotations.Nullable;

/** Where an exception goes from a certain stack. It refers to no class, so that it can be kept. */
final class Route {
    /** Stands for the stack, the exception's class and the scope. */
    final long key;

    /** Each frame's {@link #frameKey}, from the thrower's to the last whose fate is sure. */
    final int[] frames;

    /** Whether the last of them has a handler for it. */
    final boolean endsInHandler;

    /** That handler, if it has no {@code throw} of what it catches. */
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

    /** An exception has set out on it with its frames saved. */
    void noteTaken() {
        if (keeper != null) {
            keeper.noteCatch();
        }
    }

    /** Whether the exception can neither end its thread, fail a test nor leave a scope. */
    boolean isHandled() {
        return keeper != null && keeper.isBelievedToKeep();
    }
}
