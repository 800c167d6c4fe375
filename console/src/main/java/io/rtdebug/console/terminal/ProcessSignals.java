package io.rtdebug.console.terminal;

import java.io.IOException;
import org.jline.utils.Signals;

/** Sets signal handlers in rtdebug's own process, which runs no debugged program. */
public final class ProcessSignals {
    private ProcessSignals() {}

    /**
     * Makes this process ignore a signal, and returns false if the system has no such signal. Child processes that are
     * started while the signal is ignored will ignore it permanently.
     */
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

    /**
     * Makes a signal such as INT run an action on a new thread, instead of ending the JVM. It does nothing if the
     * handler cannot be set.
     */
    public static void handle(String name, Runnable action) {
        try {
            JLineLogging.remove();
            Signals.register(name, action);
        } catch (IOException unreadable) {
            // The JVM then shuts down as usual.
        }
    }
}
