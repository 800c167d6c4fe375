package io.rtdebug.agent.output;

import io.rtdebug.agent.config.Options;
import io.rtdebug.console.Console;
import io.rtdebug.console.model.Debuggee;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes the console on first use, so that a run in which nothing happens loads none of it. */
public final class LazyConsole {
    private final Options options;
    private final Supplier<Debuggee> debuggee;
    private volatile @Nullable Console console;

    public LazyConsole(Options options, Supplier<Debuggee> debuggee) {
        this.options = options;
        this.debuggee = debuggee;
    }

    public synchronized Console get() {
        if (console == null) {
            console = new Console(options.console(), debuggee.get());
        }
        return console;
    }

    /** Null unless someone is looking at it. */
    @Nullable
    Console ifOpen() {
        Console made = console;
        return made != null && made.isOpen() ? made : null;
    }
}
