package io.rtdebug.console.terminal;

import java.io.IOException;
import org.jline.utils.Signals;

/** The signals of a process that runs no program. */
public final class ProcessSignals {
    private ProcessSignals() {}

    /** False if the system has no such signal. Processes that are started meanwhile ignore it for good. */
    public static boolean ignore(String name) {
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            signal.getMethod("handle", signal, handler)
                    .invoke(
                            null,
                            signal.getConstructor(String.class).newInstance(name),
                            handler.getField("SIG_IGN").get(null));
            return true;
        } catch (ReflectiveOperationException unknown) {
            return false;
        }
    }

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
