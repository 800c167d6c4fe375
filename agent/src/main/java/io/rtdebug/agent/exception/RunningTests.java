package io.rtdebug.agent.exception;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The tests that are running, in the order in which they started. */
public final class RunningTests {
    private final List<RunningTest> running = new CopyOnWriteArrayList<>();

    /** The test that a thread last started, or that was running where it was made. A test with a timeout may get a thread of its own. */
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

    /** The latest that matches; null if none does. */
    @Nullable
    RunningTest latest(Predicate<RunningTest> wanted) {
        return running.stream().filter(wanted).reduce((earlier, later) -> later).orElse(null);
    }

    /** The latest that the current thread has started, if any. */
    @Nullable
    RunningTest ofThisThread() {
        return latest(it -> it.thread == Thread.currentThread());
    }

    /** Whether the current thread ran a test that has timed out, and its framework has gone on without it. */
    boolean isAbandoned() {
        RunningTest test = current();
        return test != null && test.hasTimedOut() && test.thread != Thread.currentThread();
    }

    /** The test that the current thread works for; null if that is not known. */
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
