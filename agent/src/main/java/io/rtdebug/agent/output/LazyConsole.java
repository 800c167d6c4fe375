package io.rtdebug.agent.output;

import io.rtdebug.agent.config.Options;
import io.rtdebug.console.Console;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.terminal.Terminal;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Creates the console on first use, so that a run in which nothing happens loads none of the console's classes. */
public final class LazyConsole {
    private final Options options;
    private final Supplier<Debuggee> debuggee;
    private final @Nullable Supplier<Terminal> terminal;
    private volatile @Nullable Console console;

    /**
     * @param terminal opens the terminal, in place of the terminal that the options name; null to follow the options
     */
    public LazyConsole(Options options, Supplier<Debuggee> debuggee, @Nullable Supplier<Terminal> terminal) {
        this.terminal = terminal;
        this.options = options;
        this.debuggee = debuggee;
    }

    public synchronized Console get() {
        if (console == null) {
            console = new Console(options.console(), debuggee.get(), terminal);
        }
        return console;
    }

    /**
     * Returns the console if the agent's messages should be printed on it, and otherwise null. Messages go to the
     * console while the console is open, and always if a terminal was given to the constructor: the user watches that
     * terminal, but may not see the standard error of a forked JVM.
     */
    @Nullable
    Console ifOpen() {
        if (terminal != null) {
            return get();
        }
        Console made = console;
        return made != null && made.isOpen() ? made : null;
    }
}
