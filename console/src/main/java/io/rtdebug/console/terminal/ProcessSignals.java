package io.rtdebug.console.terminal;

import java.io.IOException;
import org.jline.utils.Signals;

/** The signals of a process that runs no program. */
public final class ProcessSignals {
    private ProcessSignals() {}

    /** Has a signal such as INT run an action on a new thread, and not end the JVM. Does nothing where it cannot. */
    public static void handle(String name, Runnable action) {
        try {
            JLineLogging.remove();
            Signals.register(name, action);
        } catch (IOException unreadable) {
            // The JVM then shuts down as usual.
        }
    }
}
