package io.rtdebug.agent.control;

import io.rtdebug.agent.boot.bridge.Spill;
import org.jspecify.annotations.Nullable;

/** What the debugger keeps for one thread. Only that thread touches it. */
final class ThreadState {
    private static final ThreadLocal<ThreadState> CURRENT = new ThreadLocal<>();

    /** True during the debugger's own work, evaluation included, when probes do nothing. */
    boolean inside;

    /** The spill whose values the probe is about to write back. */
    @Nullable
    Spill changed;

    /** How the stop in the probe before a {@code run()} call ended. */
    @Nullable
    String runOutcome;

    /** The breakpoint whose condition has just opened a gate, so that it is not evaluated twice. */
    @Nullable
    Breakpoint passed;

    /** What that condition threw, if it did. */
    @Nullable
    Throwable conditionFailure;

    static ThreadState current() {
        ThreadState state = CURRENT.get();
        if (state == null) {
            state = new ThreadState();
            state.inside = Thread.currentThread().getName().startsWith("rtdebug-");
            CURRENT.set(state);
        }
        return state;
    }
}
