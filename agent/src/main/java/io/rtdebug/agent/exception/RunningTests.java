package io.rtdebug.agent.exception;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The tests that are running, in the order in which they started. */
public final class RunningTests {
    private final List<RunningTest> running = new CopyOnWriteArrayList<>();

    void add(RunningTest test) {
        running.add(test);
    }

    void remove(Predicate<RunningTest> finished) {
        running.removeIf(finished);
    }

    /** The latest that matches; null if none does. */
    @Nullable
    RunningTest latest(Predicate<RunningTest> wanted) {
        return running.stream().filter(wanted).reduce((earlier, later) -> later).orElse(null);
    }

    boolean isAnyOnThisThread() {
        return latest(it -> it.thread == Thread.currentThread()) != null;
    }

    /**
     * The test that the current thread works for; null if that is not known. A test with a timeout may be run on another
     * thread than started it, which tells no more than that if several tests run at once.
     */
    @Nullable
    RunningTest current() {
        RunningTest own = latest(it -> it.thread == Thread.currentThread());
        RunningTest any = own != null ? null : latest(it -> !it.isContainer());
        return any == null ? own : latest(it -> it.thread != any.thread && !it.isContainer()) == null ? any : null;
    }
}
