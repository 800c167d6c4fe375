package io.rtdebug.agent.breakpoint;

import org.jspecify.annotations.Nullable;

/**
 * What a gate found when it evaluated a condition and opened. The probe behind the gate takes it, so that the condition
 * is not evaluated a second time.
 *
 * @param failure what the condition threw; null if it was true
 */
record GateVerdict(Breakpoint breakpoint, @Nullable Throwable failure) {
    private static final ThreadLocal<@Nullable GateVerdict> PENDING = new ThreadLocal<>();

    /** Keeps it for the current thread's next {@link #take}. */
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
