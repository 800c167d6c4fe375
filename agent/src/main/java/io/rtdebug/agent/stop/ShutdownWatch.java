package io.rtdebug.agent.stop;

import io.rtdebug.console.jvm.Daemons;

/**
 * Keeps a stop from holding up a shutdown that begins during it, as on SIGTERM: the program's hooks may wait for the
 * paused thread, or queue behind it. A stop that begins later, in a hook, is one that the user asked for.
 */
final class ShutdownWatch {
    /** Most shutdowns are over by then, and the paused thread is better left where it is. */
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
            // Then this stop is left alone.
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
