package io.rtdebug.console.jvm;

import java.security.PrivilegedAction;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Makes the debugger's threads. They never keep the JVM alive, take nothing from the program's thread that happens to
 * start them, and have names by which no probe stops on them.
 */
public final class Daemons {
    /** What tells these threads from the program's. */
    public static final String NAME_PREFIX = "rtdebug-";

    private Daemons() {}

    // Before JDK 24 a new thread holds the class loader of each frame of its creator, up to a privileged one.
    @SuppressWarnings("removal")
    public static Thread create(String name, Runnable task) {
        // Not a lambda, since premain comes here.
        return java.security.AccessController.doPrivileged(new PrivilegedAction<>() {
            @Override
            public Thread run() {
                return make(name, task);
            }
        });
    }

    /** The decompiler makes its own, in the group of the thread that calls it. A thread that is being made has no name yet. */
    public static boolean isOurs(Thread thread) {
        String name = String.valueOf(thread.getName());
        ThreadGroup group = name.startsWith("Vineflower-") ? thread.getThreadGroup() : null;
        return name.startsWith(NAME_PREFIX) || (group != null && group.getParent() == null);
    }

    public static <T> Future<T> start(String name, Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        create(name, task).start();
        return task;
    }

    /** Null if the work has failed, or is not done in time. An interrupt is kept for later. */
    public static <T> @Nullable T await(Future<T> work, Duration patience) {
        long deadline = System.nanoTime() + patience.toNanos();
        boolean interrupted = false;
        try {
            while (true) {
                try {
                    return work.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
                } catch (InterruptedException theProgramsOwn) {
                    interrupted = true;
                } catch (ExecutionException | TimeoutException failed) {
                    return null;
                }
            }
        } finally {
            if (interrupted) {
                Interrupts.raise(Thread.currentThread());
            }
        }
    }

    private static Thread make(String name, Runnable task) {
        ThreadGroup root = Thread.currentThread().getThreadGroup();
        while (root.getParent() != null) {
            root = root.getParent();
        }
        Thread thread = new Thread(root, task, NAME_PREFIX + name, 0, false);
        thread.setDaemon(true);
        thread.setContextClassLoader(ClassLoader.getSystemClassLoader());
        return thread;
    }
}
