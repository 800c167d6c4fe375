package io.rtdebug.console.terminal;

import io.rtdebug.console.jvm.Daemons;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Holds {@code Runtime.halt} back for a moment during a stop, by holding the lock that it takes. It runs no hooks, and
 * the guardian is too late for it: bash adopts the modes left by a job that ends with a status, as soon as it ends.
 */
final class HaltDelay {
    private static final long POLL_MILLIS = 100;
    private static final @Nullable Object HALT_LOCK = findHaltLock();

    private final CountDownLatch opened = new CountDownLatch(1);
    private final Thread paused = Thread.currentThread();
    private final Runnable beforeHalt;

    private HaltDelay(Runnable beforeHalt) {
        this.beforeHalt = beforeHalt;
    }

    static HaltDelay shut(Runnable beforeHalt) {
        HaltDelay gate = new HaltDelay(beforeHalt);
        Object lock = HALT_LOCK;
        if (lock != null) {
            Daemons.create("halt-gate", () -> gate.hold(lock)).start();
        }
        return gate;
    }

    void open() {
        opened.countDown();
    }

    private void hold(Object lock) {
        synchronized (lock) {
            try {
                while (!opened.await(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
                    if (someThreadIsHalting()) {
                        beforeHalt.run();
                        return;
                    }
                }
            } catch (InterruptedException e) {
                // The guardian is still there.
            }
        }
    }

    // Virtual threads cannot be listed, so one that is not the paused thread halts only when the stop ends.
    private boolean someThreadIsHalting() {
        Thread[] threads = new Thread[Thread.activeCount() * 2];
        int count = Thread.enumerate(threads);
        return isHalting(paused) || Arrays.stream(threads, 0, count).anyMatch(HaltDelay::isHalting);
    }

    private static boolean isHalting(Thread thread) {
        if (thread.getState() != Thread.State.BLOCKED) {
            return false;
        }
        StackTraceElement[] stack = thread.getStackTrace();
        return stack.length > 0
                && stack[0].getClassName().equals("java.lang.Shutdown")
                && stack[0].getMethodName().equals("halt");
    }

    private static @Nullable Object findHaltLock() {
        try {
            Field field = Class.forName("java.lang.Shutdown").getDeclaredField("haltLock");
            return field.trySetAccessible() ? field.get(null) : null;
        } catch (ReflectiveOperationException anotherJdk) {
            return null;
        }
    }
}
