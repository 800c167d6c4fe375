package io.rtdebug.agent.forked;

import io.rtdebug.agent.run.RunFolder;
import io.rtdebug.console.jvm.Daemons;

/**
 * Runs in a JVM under {@code rtdebug run}, and polls the folder that this JVM shares with that command, to learn when
 * the user has pressed the key that pauses the program (Ctrl-Z).
 */
public final class PauseKey implements Runnable {
    /**
     * The polling interval. Polling is used because a thread that waited on a socket instead would delay the JVM's
     * exit.
     */
    private static final int POLL_MILLIS = 150;

    private final RunFolder run;
    private final Runnable pause;
    private long heard;

    private PauseKey(RunFolder run, Runnable pause) {
        this.run = run;
        this.pause = pause;
        heard = run.pauses();
    }

    public static void listen(RunFolder run, Runnable pause) {
        if (run.isInteractive()) {
            Daemons.create("pause-key", new PauseKey(run, pause)).start();
        }
    }

    @Override
    public void run() {
        while (!run.isOver()) {
            try {
                Thread.sleep(POLL_MILLIS);
            } catch (InterruptedException notMeantForUs) {
                // Some programs interrupt every thread they can find.
            }
            if (run.pauses() > heard) {
                heard = run.pauses();
                pause.run();
            }
        }
    }
}
