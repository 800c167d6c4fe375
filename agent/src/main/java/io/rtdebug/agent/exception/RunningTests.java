package io.rtdebug.agent.exception;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The tests that are running, in the order in which they started. */
public final class RunningTests {
    private final List<RunningTest> running = new CopyOnWriteArrayList<>();

    /**
     * The test that a thread last started, or else the test that was running on its parent thread when the thread was
     * created. The value is inherited because a test with a timeout may get a thread of its own.
     */
    @SuppressWarnings("ThreadLocalUsage") // A JVM has only one object of this class.
    private final ThreadLocal<@Nullable RunningTest> inherited = new InheritableThreadLocal<>();

    void add(RunningTest test) {
        running.add(test);
        inherited.set(test);
    }

    void remove(Predicate<RunningTest> finished) {
        running.removeIf(finished);
        inherited.set(ofThisThread());
    }

    List<RunningTest> all() {
        return running;
    }

    /** Returns the most recently started test that matches, or null if none does. */
    @Nullable
    RunningTest latest(Predicate<RunningTest> wanted) {
        return running.stream().filter(wanted).reduce((earlier, later) -> later).orElse(null);
    }

    /** Returns the running test that the current thread started last, or null if there is none. */
    @Nullable
    RunningTest ofThisThread() {
        return latest(it -> it.thread == Thread.currentThread());
    }

    /**
     * Returns whether the current thread is still running a test that has timed out, and that the test framework no
     * longer waits for.
     */
    boolean isAbandoned() {
        RunningTest test = current();
        return test != null && test.hasTimedOut() && test.thread != Thread.currentThread();
    }

    /** Returns the test that the current thread works for, or null if that is not known. */
    @Nullable
    RunningTest current() {
        RunningTest own = ofThisThread();
        RunningTest maker = inherited.get();
        if (own != null
                || (maker != null && (maker.hasTimedOut() || (running.contains(maker) && !maker.isContainer())))) {
            return own != null ? own : maker;
        }
        RunningTest any = latest(it -> !it.isContainer());
        return any != null && latest(it -> it.thread != any.thread && !it.isContainer()) == null ? any : null;
    }
}
