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
 * Keeps time at a stop from counting against a test's timeout. A stop on a test's own thread pauses that test alone. A
 * stop on any other thread pauses every test, since each of them may be waiting for that thread.
 */
public final class TestClocks implements StopListener {
    private final RunningTests running;
    private final PausedTime ofAnyThread = new PausedTime();

    /** What each of a thread's stops has paused, the innermost first. */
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

    /** Does slow work of the debugger's as if at a stop. */
    void whilePaused(Runnable work) {
        pause();
        try {
            work.run();
        } finally {
            onResume();
        }
    }

    /** Of the test that the current thread works for. */
    public long pausedNanos() {
        return timeOf(running.current()).nanos();
    }

    private PausedTime timeOf(@Nullable RunningTest test) {
        return test == null ? ofAnyThread : test.pausedTime;
    }

    /**
     * Gives what to ask each time that the current test's time is up. It says no if there has been a pause since it was last asked.
     *
     * @param isForManyTests whether the time is shared by tests on other threads
     */
    public BooleanSupplier startTimeout(boolean isForManyTests) {
        RunningTest test = isForManyTests ? null : running.current();
        PausedTime time = timeOf(test);
        AtomicLong last = new AtomicLong(time.nanos());
        return () -> {
            // The first look at a failure is slow, and must not turn that failure into a timeout.
            time.awaitDecision();
            long now = time.nanos();
            boolean hasExpired = last.getAndSet(now) == now;
            if (hasExpired && test != null) {
                test.noteTimeout();
            }
            return hasExpired;
        };
    }

    /** Gives a task to run each time that the current test's time is up. It runs the framework's own task at most once. */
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
