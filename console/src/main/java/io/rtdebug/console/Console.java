package io.rtdebug.console;

import io.rtdebug.console.command.Context;
import io.rtdebug.console.command.Interpreter;
import io.rtdebug.console.command.Printer;
import io.rtdebug.console.command.Settings;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.render.Renderer;
import io.rtdebug.console.render.Style;
import io.rtdebug.console.source.Sources;
import io.rtdebug.console.terminal.Terminal;
import io.rtdebug.console.terminal.Terminals;
import org.jspecify.annotations.Nullable;

/** The console, as the agent sees it. Making one is cheap: the compiler and the line editor start when first used. */
public final class Console {
    private static final String PROMPT = "rtdebug> ";

    private final ConsoleOptions options;
    private final Debuggee debuggee;
    private final Sources sources;
    private final Evaluator evaluator;
    private final Settings settings = new Settings();
    private final Renderer renderer;
    private final Printer out;
    private @Nullable Terminal terminal;
    private @Nullable Context context;
    private @Nullable Interpreter interpreter;
    private volatile boolean atStop;

    public Console(ConsoleOptions options, Debuggee debuggee) {
        this.options = options;
        this.debuggee = debuggee;
        sources = new Sources(options.sources());
        evaluator = new Evaluator(debuggee, sources);
        renderer = new Renderer(debuggee, value -> null);
        out = new Printer(this::terminal, settings, renderer);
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

    /** A line from a {@code log}. */
    public void log(String text) {
        out.line(text);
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
        boolean first = context == null;
        if (context == null || interpreter == null) {
            context = new Context(debuggee, evaluator, sources, settings, out);
            interpreter = new Interpreter(context);
        }
        context.setStop(stop);
        atStop = true;
        try {
            terminal().acquire(evaluator.cancellation()::cancel);
            show(stop, context);
            if (first) {
                out.line(
                        Style.FAINT,
                        "Type Java or a command. TAB completes, 'help' lists the commands, Ctrl-D continues.");
            }
            return converse(context, interpreter);
        } finally {
            atStop = false;
            context.setStop(null);
            renderer.forgetHangs();
            terminal().release();
        }
    }

    private void show(Stop stop, Context context) {
        Frame frame = context.frame();
        if (frame != null) {
            out.line(
                    Style.BOLD,
                    "Stopped at " + Listing.position(frame) + " in " + Listing.method(frame) + " [thread "
                            + Listing.thread(stop.thread()) + "]");
        }
        for (Stop.Reason reason : stop.reasons()) {
            if (reason instanceof Stop.Value value) {
                out.value(value.label(), value.value());
            } else {
                out.line(((Stop.Message) reason).text());
            }
        }
        context.view.showFrame();
    }

    private Resume converse(Context context, Interpreter interpreter) {
        while (true) {
            Resume asked = context.resumption();
            if (asked != null) {
                return asked;
            }
            Terminal.Input input = terminal().read(PROMPT, interpreter);
            if (input instanceof Terminal.Typed typed) {
                interpreter.execute(typed.text());
            } else if (input == Terminal.Signal.END_OF_INPUT) {
                out.line("rtdebug: end of input, so the program runs on without stops");
                return Resume.END_OF_INPUT;
            } else {
                return input == Terminal.Signal.INTERRUPT ? Resume.INTERRUPT : Resume.CONTINUE;
            }
        }
    }
}
