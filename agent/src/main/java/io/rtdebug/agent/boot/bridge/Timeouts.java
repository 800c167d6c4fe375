package io.rtdebug.agent.boot.bridge;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Stands in for the calls with which test frameworks time a test, so that time at a stop does not count. */
public final class Timeouts {
    private Timeouts() {}

    /** The timeout is dropped if a stop comes first. */
    public static ScheduledFuture<?> schedule(
            ScheduledExecutorService timer, Runnable timeout, long delay, TimeUnit unit) {
        return timer.schedule(Bridge.agent().unlessPausedMeanwhile(timeout), delay, unit);
    }

    /** This and the other waits begin anew if there has been a stop. */
    public static Object get(Future<?> test, long timeout, TimeUnit unit)
            throws InterruptedException, ExecutionException, TimeoutException {
        while (true) {
            long before = Bridge.agent().pausedNanos();
            try {
                return test.get(timeout, unit);
            } catch (TimeoutException late) {
                if (Bridge.agent().pausedNanos() == before) {
                    throw late;
                }
            }
        }
    }

    public static boolean awaitTermination(ExecutorService test, long timeout, TimeUnit unit)
            throws InterruptedException {
        long before;
        do {
            before = Bridge.agent().pausedNanos();
            if (test.awaitTermination(timeout, unit)) {
                return true;
            }
        } while (Bridge.agent().pausedNanos() != before);
        return false;
    }

    public static void sleep(TimeUnit unit, long timeout) throws InterruptedException {
        long before;
        do {
            before = Bridge.agent().pausedNanos();
            unit.sleep(timeout);
        } while (Bridge.agent().pausedNanos() != before);
    }
}
