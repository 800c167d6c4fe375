package io.rtdebug.console;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.terminal.Terminal;
import io.rtdebug.console.terminal.Terminals;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Which terminal the console is on: a client's while one is attached, and otherwise the program's own. */
final class TerminalSelector {
    private final ConsoleOptions.Mode mode;
    private final @Nullable Supplier<Terminal> given;
    private @Nullable Terminal own;
    private volatile @Nullable Terminal client;
    private volatile Map.@Nullable Entry<Thread, Terminal> pinned;

    /** @param given opens the program's own terminal, in place of the one that the mode names */
    TerminalSelector(ConsoleOptions.Mode mode, @Nullable Supplier<Terminal> given) {
        this.given = given;
        this.mode = mode;
    }

    /** @param terminal null when the client has left */
    void setClient(@Nullable Terminal terminal) {
        client = terminal;
    }

    boolean hasClient() {
        return client != null;
    }

    /** Keeps what this thread prints on one terminal, even if its client leaves; null ends that. */
    void pin(@Nullable Terminal terminal) {
        pinned = terminal == null ? null : Map.entry(Thread.currentThread(), terminal);
    }

    /** Where to print. */
    Terminal current() {
        Map.Entry<Thread, Terminal> speaking = pinned;
        if (speaking != null && speaking.getKey() == Thread.currentThread()) {
            return speaking.getValue();
        }
        Terminal attached = client;
        return attached != null ? attached : own();
    }

    /** Where to read; null while a client has to be waited for. */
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
