package io.rtdebug.agent.stop;

import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.model.Stop;
import java.util.List;

/** Opens the console one last time when the program ends, if the user has asked for that with {@code inhibitExit}. */
public final class LastPrompt {
    private final Stops stops;
    private volatile boolean wanted;
    private boolean registered;

    public LastPrompt(Stops stops) {
        this.stops = stops;
    }

    public synchronized void setWanted(boolean value) {
        wanted = value;
        if (value && !registered) {
            registered = true;
            Runtime.getRuntime().addShutdownHook(Daemons.create("last-prompt", this::prompt));
        }
    }

    private void prompt() {
        // Do not prompt if a signal is ending the JVM, or if the user caused the exit while a thread was paused.
        boolean signalled = Thread.getAllStackTraces().keySet().stream()
                .anyMatch(it -> it.getName().matches("SIG\\w+ handler"));
        if (wanted && !signalled && !stops.isAnyPaused()) {
            stops.prompt(List.of(
                    new Stop.Message("The program has ended. This is a last prompt; 'continue' lets the JVM exit.")));
        }
    }
}
