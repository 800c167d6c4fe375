package io.rtdebug.agent.control;

import io.rtdebug.agent.boot.bridge.Bridge;
import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.console.model.Daemons;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** What the debugger keeps for one thread. Only that thread touches it. */
final class ThreadState {
    private static final ThreadLocal<ThreadState> CURRENT = new ThreadLocal<>();

    /** True during the debugger's own work, evaluation included, when probes do nothing. */
    boolean inside;

    /** The spill whose values the probe is about to write back. */
    @Nullable
    Spill changed;

    /** What the probe before an API call has left for that call to return. */
    @Nullable
    Object apiOutcome;

    /** What the user has asked the probe to throw. */
    @Nullable
    Throwable toThrow;

    /** Whether the thread is stopped somewhere that can throw it. */
    boolean mayThrow;

    /** Innermost first. */
    final Deque<Traps.Scope> scopes = new ArrayDeque<>(0);

    final SeenExceptions exceptions = new SeenExceptions();

    /** The breakpoint whose condition has just opened a gate, so that it is not evaluated twice. */
    @Nullable
    Breakpoint passed;

    /** What that condition threw, if it did. */
    @Nullable
    Throwable conditionFailure;

    @Nullable
    Step step;

    /** Its frames, while it is at a stop. */
    @Nullable
    CallStack stack;

    /** Whether the lines that an evaluation runs are to be printed. */
    boolean tracesEvaluation;

    /** The heights of the traced calls that it is in. */
    final Deque<Integer> tracedCalls = new ArrayDeque<>();

    /** How many watches it has set; another thread may delete them. */
    final AtomicInteger watches = new AtomicInteger();

    private @Nullable PendingWrites writes;

    PendingWrites writes(Control control) {
        if (writes == null) {
            writes = new PendingWrites(control);
        }
        return writes;
    }

    @Nullable
    Throwable takeToThrow() {
        Throwable thrown = inside ? null : toThrow;
        toThrow = inside ? toThrow : null;
        return thrown;
    }

    void throwIfAsked() {
        Throwable thrown = takeToThrow();
        if (thrown != null) {
            throw Bridge.<RuntimeException>rethrow(thrown);
        }
    }

    boolean hasWrites() {
        return writes != null && !writes.isEmpty();
    }

    /** Whether it needs to hear from the sites that are followed. */
    boolean follows() {
        return step != null || watches.get() > 0 || hasWrites();
    }

    static ThreadState current() {
        ThreadState state = CURRENT.get();
        if (state == null) {
            state = new ThreadState();
            state.inside = Thread.currentThread().getName().startsWith(Daemons.NAME_PREFIX);
            CURRENT.set(state);
        }
        return state;
    }
}
