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
 * Creates the debugger's own threads. They are daemons, so they never keep the JVM alive, and they inherit nothing from
 * the program's thread that happens to start them. The agent recognises them by name, and never stops them at a
 * breakpoint.
 */
public final class Daemons {
    /** The start of each thread's name, which tells these threads from the program's. */
    public static final String NAME_PREFIX = "rtdebug-";

    private Daemons() {}

    // Before JDK 24, a new thread keeps alive the class loader of each frame on its creator's stack, up to the nearest
    // privileged frame. Creating the thread inside doPrivileged avoids that.
    @SuppressWarnings("removal")
    public static Thread create(String name, Runnable task) {
        // This is an anonymous class because it runs during the agent's premain, where a lambda would slow the
        // start-up.
        return java.security.AccessController.doPrivileged(new PrivilegedAction<>() {
            @Override
            public Thread run() {
                return make(name, task);
            }
        });
    }

    /**
     * Returns whether a thread belongs to the debugger. That includes the threads that the Vineflower decompiler
     * creates for the debugger. They are recognised by being in the root thread group, which they inherit from the
     * debugger's thread that creates them. This method allows for a null thread name, because a thread that is still
     * being constructed has no name yet.
     */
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

    /**
     * Waits for the result of some work, and returns null if the work fails or is not done in time. An interrupt does
     * not end the wait; this method sets the interrupt flag again before it returns.
     */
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
