package io.rtdebug.agent.boot.bridge;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;

/**
 * Replacements for the JDK calls with which test frameworks enforce a test's timeout. If the time runs out and the
 * debugger has paused the test since the timeout last started, the timeout starts again.
 */
public final class Timeouts {
    private Timeouts() {}

    public static ScheduledFuture<?> schedule(
            ScheduledExecutorService timer, Runnable timeout, long delay, TimeUnit unit) {
        return timer.scheduleWithFixedDelay(Bridge.agent().onceExpired(timeout), delay, Math.max(delay, 1), unit);
    }

    public static Object get(Future<?> test, long timeout, TimeUnit unit)
            throws InterruptedException, ExecutionException, TimeoutException {
        BooleanSupplier hasExpired = Bridge.agent().startTimeout(false);
        while (true) {
            try {
                return test.get(timeout, unit);
            } catch (TimeoutException late) {
                if (hasExpired.getAsBoolean()) {
                    throw late;
                }
            }
        }
    }

    public static boolean awaitTermination(ExecutorService test, long timeout, TimeUnit unit)
            throws InterruptedException {
        BooleanSupplier hasExpired = Bridge.agent().startTimeout(false);
        while (!test.awaitTermination(timeout, unit)) {
            if (hasExpired.getAsBoolean()) {
                return false;
            }
        }
        return true;
    }

    public static void sleep(TimeUnit unit, long timeout) throws InterruptedException {
        BooleanSupplier hasExpired = Bridge.agent().startTimeout(false);
        do {
            unit.sleep(timeout);
        } while (!hasExpired.getAsBoolean());
    }

    /**
     * Replaces the {@code invokeAll} with which TestNG runs all invocations of a test on a thread pool, under one
     * shared time limit.
     */
    public static <T> List<Future<T>> invokeAll(
            ExecutorService pool, Collection<? extends Callable<T>> tests, long timeout, TimeUnit unit)
            throws InterruptedException {
        BooleanSupplier hasExpired = Bridge.agent().startTimeout(true);
        List<Future<T>> futures = new ArrayList<>();
        try {
            long deadline = System.nanoTime() + unit.toNanos(timeout);
            for (Callable<T> test : tests) {
                futures.add(pool.submit(test));
            }
            for (Future<T> future : futures) {
                while (!endsBy(future, deadline)) {
                    if (hasExpired.getAsBoolean()) {
                        return futures;
                    }
                    deadline = System.nanoTime() + unit.toNanos(timeout);
                }
            }
            return futures;
        } finally {
            for (Future<T> future : futures) {
                future.cancel(true);
            }
        }
    }

    private static boolean endsBy(Future<?> test, long deadline) throws InterruptedException {
        try {
            test.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
            return true;
        } catch (ExecutionException | CancellationException keptByTheFuture) {
            return true;
        } catch (TimeoutException late) {
            return false;
        }
    }

    // These two clocks stand still while the current test is paused.
    public static long currentTimeMillis() {
        return System.currentTimeMillis()
                - TimeUnit.NANOSECONDS.toMillis(Bridge.agent().pausedNanos());
    }

    public static long nanoTime() {
        return System.nanoTime() - Bridge.agent().pausedNanos();
    }
}
