package io.rtdebug.agent.pause;

import io.rtdebug.agent.event.Hit;
import io.rtdebug.agent.event.ProbeListener;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.agent.stop.PausedThread;
import io.rtdebug.agent.stop.StopListener;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.jvm.Interrupts;
import io.rtdebug.console.jvm.WeakIdentityMap;
import io.rtdebug.console.render.Listing;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Implements {@code suspend=all}: while one thread is stopped, every other thread is <i>held</i> at its next line of
 * the user's code. A held thread waits there and does not open a prompt of its own.
 */
public final class Holds implements ProbeListener, StopListener {
    private static final long POLL_NANOS = 20_000_000;

    /**
     * How long the prompt waits for running threads to reach a line and be held, so that the values shown to the user
     * do not keep changing.
     */
    private static final long SETTLE_NANOS = 200_000_000;

    private final UsersLines lines;
    private final Pauses pauses;
    private final Stops stops;
    private final LazyConsole console;
    private final WeakIdentityMap<Thread, String> held = new WeakIdentityMap<>();
    private volatile boolean isWanted;
    private volatile @Nullable Runnable unfollow;
    private volatile @Nullable Object warnedInput;

    public Holds(UsersLines lines, Pauses pauses, Stops stops, LazyConsole console) {
        this.lines = lines;
        this.pauses = pauses;
        this.stops = stops;
        this.console = console;
    }

    public void setWanted(boolean wanted) {
        isWanted = wanted;
        update(isAnyStopped());
    }

    /** Returns where a thread is held, such as {@code Cart.java:17}, or null if the thread is not held. */
    public @Nullable String placeOf(Thread thread) {
        return held.get(thread);
    }

    private boolean isAnyStopped() {
        return stops.paused().stream().anyMatch(it -> !it.frames().isEmpty());
    }

    private void update(boolean isStopped) {
        Set<Thread> others = Set.of();
        synchronized (this) {
            Runnable ending = unfollow;
            if (isWanted && isStopped && ending == null) {
                others = Thread.getAllStackTraces().keySet();
                unfollow = lines.follow(others);
            } else if (!(isWanted && isStopped) && ending != null) {
                unfollow = null;
                ending.run();
            }
        }
        long deadline = System.nanoTime() + SETTLE_NANOS;
        for (Thread thread : others) {
            while (mayReachALine(thread) && deadline - System.nanoTime() > 0) {
                LockSupport.parkNanos(POLL_NANOS / 10);
            }
        }
    }

    private boolean mayReachALine(Thread thread) {
        StackTraceElement[] stack = thread == Thread.currentThread() || thread.getState() != Thread.State.RUNNABLE
                ? new StackTraceElement[0]
                : thread.getStackTrace();
        return stack.length > 0 && !stack[0].isNativeMethod() && !Daemons.isOurs(thread) && held.get(thread) == null;
    }

    @Override
    public boolean follows() {
        return unfollow != null;
    }

    @Override
    public void onHit(Hit hit) {
        Thread thread = Thread.currentThread();
        if (!follows()
                || hit.wantsStop()
                || !lines.isAt(hit)
                || stops.isStepping(thread)
                || mustGiveWay()
                || hit.stack().isEvaluating()) {
            return;
        }
        held.put(thread, Listing.position(hit.frame()));
        try {
            while (follows() && stops.areOn() && !pauses.follows() && !mustGiveWay()) {
                LockSupport.parkNanos(POLL_NANOS);
                Interrupts.hold();
            }
        } finally {
            held.remove(thread);
        }
    }

    /**
     * Returns whether held threads must be released, because code typed at the console is blocked and may be waiting
     * for a held thread. Warns the user once for each piece of typed code that blocks.
     */
    private boolean mustGiveWay() {
        Object input = console.get().evaluator().cancellation().stuckInput();
        if (input != null && !input.equals(warnedInput)) {
            warnedInput = input;
            console.get()
                    .print(
                            "warning: the input has been blocked for two seconds, so the threads that were held go on until it ends");
        }
        return input != null;
    }

    @Override
    public void onPause(PausedThread paused) {
        update(true);
    }

    @Override
    public void onResume() {
        update(isAnyStopped());
    }
}
