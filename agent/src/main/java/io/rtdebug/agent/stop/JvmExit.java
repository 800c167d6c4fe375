package io.rtdebug.agent.stop;

import io.rtdebug.console.jvm.Daemons;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Ends the JVM for the {@code kill} command. */
public final class JvmExit {
    private static final int SHUTDOWN_HOOK_MILLIS = 3000;

    private JvmExit() {}

    /**
     * Exits the JVM, and halts it if the shutdown hooks take more than a few seconds. The limit is needed because a
     * hook may be waiting for a lock that a paused thread holds.
     */
    public static void exit(int status) {
        Daemons.create("kill", () -> {
                    long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(SHUTDOWN_HOOK_MILLIS);
                    while (System.nanoTime() < deadline) {
                        LockSupport.parkNanos(deadline - System.nanoTime());
                    }
                    Runtime.getRuntime().halt(status);
                })
                .start();
        Runtime.getRuntime().exit(status);
    }
}
