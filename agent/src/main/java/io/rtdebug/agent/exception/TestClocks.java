package io.rtdebug.agent.exception;

import io.rtdebug.agent.stop.PausedThread;
import io.rtdebug.agent.stop.StopListener;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the time spent paused in the debugger from counting against a test's timeout. A stop on a test's own thread
 * pauses the clock of that test alone. A stop on any other thread pauses the clock of every test, since any test may be
 * waiting for that thread.
 */
public final class TestClocks implements StopListener {
    private final RunningTests running;
    private final PausedTime ofAnyThread = new PausedTime();

    /** The clocks that each of a thread's nested stops has paused, innermost stop first. */
    private final ThreadLocal<Deque<List<PausedTime>>> paused = ThreadLocal.withInitial(ArrayDeque::new);

    public TestClocks(RunningTests running) {
        this.running = running;
    }

    @Override
    public void onPause(PausedThread thread) {
        pause();
    }

    private void pause() {
        RunningTest own = running.ofThisThread();
        List<PausedTime> times = new ArrayList<>(List.of(ofAnyThread));
        for (RunningTest test : running.all()) {
            if (own == null || own.isContainer() || test.isContainer() || test.thread == own.thread) {
                times.add(test.pausedTime);
            }
        }
        times.forEach(PausedTime::pause);
        paused.get().push(times);
    }

    @Override
    public void onResume() {
        paused.get().pop().forEach(PausedTime::resume);
    }

    /** Runs slow work of the debugger with the clocks paused, as they are at a stop. */
    void whilePaused(Runnable work) {
        pause();
        try {
            work.run();
        } finally {
            onResume();
        }
    }

    /** Returns the total paused time of the test that the current thread works for. */
    public long pausedNanos() {
        return timeOf(running.current()).nanos();
    }

    private PausedTime timeOf(@Nullable RunningTest test) {
        return test == null ? ofAnyThread : test.pausedTime;
    }

    /**
     * Returns a check to make each time that the current test's timeout runs out. The check returns false, meaning that
     * the test gets more time, if there has been a pause since the previous check.
     *
     * @param isForManyTests whether the timeout is shared with tests on other threads
     */
    public BooleanSupplier startTimeout(boolean isForManyTests) {
        RunningTest test = isForManyTests ? null : running.current();
        PausedTime time = timeOf(test);
        AtomicLong last = new AtomicLong(time.nanos());
        return () -> {
            // The debugger is slow the first time that it examines a failure. Wait until the debugger has decided
            // whether to stop, so that the delay does not turn the failure into a timeout.
            time.awaitDecision();
            long now = time.nanos();
            boolean hasExpired = last.getAndSet(now) == now;
            if (hasExpired && test != null) {
                test.noteTimeout();
            }
            return hasExpired;
        };
    }

    /**
     * Wraps the task with which a test framework times a test out. Run the wrapper each time that the current test's
     * timeout runs out. The wrapper runs the framework's task at most once, and only if there has been no pause since
     * the wrapper last ran.
     */
    public Runnable onceExpired(Runnable timeout) {
        BooleanSupplier hasExpired = startTimeout(false);
        AtomicBoolean hasRun = new AtomicBoolean();
        return () -> {
            if (hasExpired.getAsBoolean() && !hasRun.getAndSet(true)) {
                timeout.run();
            }
        };
    }
}
