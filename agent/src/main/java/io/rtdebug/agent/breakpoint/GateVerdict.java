package io.rtdebug.agent.breakpoint;

import org.jspecify.annotations.Nullable;

/**
 * The outcome of a breakpoint's condition that was true or threw, kept per thread. The gate (the call site that
 * evaluates the condition) stores it, and the code that then handles the hit takes it, so that the condition is not
 * evaluated a second time.
 *
 * @param failure what the condition threw, or null if the condition was true
 */
record GateVerdict(Breakpoint breakpoint, @Nullable Throwable failure) {
    private static final ThreadLocal<@Nullable GateVerdict> PENDING = new ThreadLocal<>();

    /** Stores this verdict for the current thread's next {@link #take}. */
    void leave() {
        PENDING.set(this);
    }

    static @Nullable GateVerdict take() {
        GateVerdict verdict = PENDING.get();
        if (verdict != null) {
            PENDING.set(null);
        }
        return verdict;
    }
}
