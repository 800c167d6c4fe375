package io.rtdebug.console;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.terminal.Terminal;
import io.rtdebug.console.terminal.Terminals;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the console's terminal: the client's terminal while a client (such as {@code rtdebug attach}) is connected,
 * and otherwise the debugged program's own terminal.
 */
final class TerminalSelector {
    private final ConsoleOptions.Mode mode;
    private final @Nullable Supplier<Terminal> given;
    private @Nullable Terminal own;
    private volatile @Nullable Terminal client;
    private volatile Map.@Nullable Entry<Thread, Terminal> pinned;

    /** @param given supplies the terminal to use as the program's own; if null, {@code mode} chooses that terminal */
    TerminalSelector(ConsoleOptions.Mode mode, @Nullable Supplier<Terminal> given) {
        this.given = given;
        this.mode = mode;
    }

    /** @param terminal the client's terminal, or null when the client has left */
    void setClient(@Nullable Terminal terminal) {
        client = terminal;
    }

    boolean hasClient() {
        return client != null;
    }

    /**
     * Sends the current thread's output to the given terminal, even if that terminal's client disconnects. Passing null
     * undoes this.
     */
    void pin(@Nullable Terminal terminal) {
        pinned = terminal == null ? null : Map.entry(Thread.currentThread(), terminal);
    }

    /** Returns the terminal that the current thread should print to. */
    Terminal current() {
        Map.Entry<Thread, Terminal> speaking = pinned;
        if (speaking != null && speaking.getKey() == Thread.currentThread()) {
            return speaking.getValue();
        }
        Terminal attached = client;
        return attached != null ? attached : own();
    }

    /** Returns the terminal to read input from, or null if the console must wait for a client to connect. */
    @Nullable
    Terminal answering() {
        Terminal attached = client;
        return attached != null || mode == ConsoleOptions.Mode.SOCKET ? attached : own();
    }

    private synchronized Terminal own() {
        if (own == null) {
            try {
                own = given != null
                        ? given.get()
                        : switch (mode) {
                            case AUTO -> Terminals.auto();
                            case TTY -> Terminals.controlling();
                            case STDIO, SOCKET, NONE -> Terminals.stdio();
                        };
            } catch (Refusal noTerminal) {
                own = Terminals.stdio();
                own.println("error: " + noTerminal.getMessage() + "; using standard input and output");
            }
        }
        return own;
    }
}
