package io.rtdebug.console.terminal;

import io.rtdebug.console.jvm.Daemons;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Briefly delays {@code Runtime.halt} while a thread is stopped in the debugger, so that the terminal's modes can be
 * restored first. It does so by holding the lock that {@code halt} takes.
 *
 * <p>A shutdown hook cannot restore the modes, because {@code halt} runs no hooks. {@link TtyModes} has a helper shell,
 * the <i>guardian</i>, which restores the modes after the JVM ends, but that would be too late: when a job exits with a
 * status, bash at once adopts the modes that the job left.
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

    static HaltDelay start(Runnable beforeHalt) {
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
                // The guardian still restores the modes when the JVM ends.
            }
        }
    }

    // Virtual threads cannot be listed here. So if a virtual thread other than the paused thread calls halt, this
    // method does not notice the call, and the JVM halts only when the user leaves the debugger's stop.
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
