package io.rtdebug.agent.stop;

import io.rtdebug.console.jvm.Daemons;

/**
 * Keeps a paused thread from blocking a JVM shutdown that begins during the pause, as on SIGTERM. The program's
 * shutdown hooks may wait for the paused thread, or queue behind it for the console, so this class resumes the paused
 * thread after a grace period. A stop that begins later, inside a shutdown hook, is left alone, because the user asked
 * for that stop.
 */
final class ShutdownWatch {
    /**
     * How long to wait before resuming the paused thread. Most shutdowns finish within this time, and then it is better
     * that the thread never resumes.
     */
    private static final long GRACE_MILLIS = 1500;

    private final Thread hook;
    private int stops;

    ShutdownWatch(Runnable letGo) {
        Runnable afterGrace = () -> {
            try {
                Thread.sleep(GRACE_MILLIS);
            } catch (InterruptedException hurry) {
                Thread.currentThread().interrupt();
            }
            letGo.run();
        };
        hook = Daemons.create(
                "shutdown", () -> Daemons.create("let-go", afterGrace).start());
    }

    synchronized void stopBegins() {
        try {
            if (stops++ == 0) {
                Runtime.getRuntime().addShutdownHook(hook);
            }
        } catch (IllegalStateException | SecurityException noMoreHooks) {
            // The JVM is already shutting down, or forbids hooks, so this stop is not watched.
        }
    }

    synchronized void stopEnds() {
        try {
            if (--stops == 0) {
                Runtime.getRuntime().removeShutdownHook(hook);
            }
        } catch (IllegalStateException | SecurityException noMoreHooks) {
            // The hook has run, or was never added.
        }
    }
}
