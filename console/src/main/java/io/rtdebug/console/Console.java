package io.rtdebug.console;

import io.rtdebug.console.command.Context;
import io.rtdebug.console.command.Conversation;
import io.rtdebug.console.command.Printer;
import io.rtdebug.console.command.Settings;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.render.Style;
import io.rtdebug.console.source.Sources;
import io.rtdebug.console.terminal.Terminal;
import io.rtdebug.console.terminal.Terminals;
import org.jspecify.annotations.Nullable;

/** The console, as the agent sees it. Making one is cheap: the compiler and the line editor start when first used. */
public final class Console {

    private final ConsoleOptions options;
    private final Debuggee debuggee;
    private final Sources sources;
    private final Evaluator evaluator;
    private final Settings settings = new Settings();

    private final Printer out;
    private @Nullable Terminal terminal;
    private @Nullable Conversation conversation;
    private volatile boolean atStop;

    public Console(ConsoleOptions options, Debuggee debuggee) {
        this.options = options;
        this.debuggee = debuggee;
        sources = new Sources(options.sources(), debuggee.startTime());
        evaluator = new Evaluator(debuggee, sources);
        out = new Printer(this::terminal, settings, debuggee);
    }

    public Sources sources() {
        return sources;
    }

    public Evaluator evaluator() {
        return evaluator;
    }

    public boolean isAtStop() {
        return atStop;
    }

    private synchronized Terminal terminal() {
        if (terminal == null) {
            try {
                terminal = switch (options.mode()) {
                    case AUTO -> Terminals.auto();
                    case TTY -> Terminals.controlling();
                    case STDIO, NONE -> Terminals.stdio();
                };
            } catch (Refusal noTerminal) {
                terminal = Terminals.stdio();
                terminal.println("error: " + noTerminal.getMessage() + "; using standard input and output");
            }
        }
        return terminal;
    }

    /** Any thread may print, at any time. */
    public void print(String text) {
        out.line(text);
    }

    public void show(Stop.Reason reason) {
        out.reason(reason);
    }

    /** A value on one line. */
    public String describe(@Nullable Object value) {
        return out.describe(value);
    }

    /** Tells that a thread has to wait for the console. */
    public void announce(Stop stop, int ahead) {
        String place = stop.frames().isEmpty()
                ? ""
                : " at " + Listing.position(stop.frames().get(0));
        out.line(
                Style.FAINT,
                "[thread " + Listing.thread(stop.thread()) + " waits" + place + "; " + ahead + " ahead of it]");
    }

    /** Talks to the user on the paused thread, until they let it go on. One thread at a time. */
    public Resume interact(Stop stop) {
        atStop = true;
        try {
            terminal().acquire(evaluator.cancellation()::cancel);
            if (conversation == null) {
                Context context = new Context(debuggee, evaluator, sources, settings, out, options.home());
                conversation = new Conversation(
                        context, options.profile(), options.rcFile(), options.scripts(), options.settings());
                if (terminal().isInteractive()) {
                    evaluator.warmUp();
                }
            }
            return conversation.converse(stop, terminal());
        } finally {
            atStop = false;
            terminal().release();
        }
    }
}
