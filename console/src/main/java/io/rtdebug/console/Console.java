package io.rtdebug.console;

import io.rtdebug.console.editor.EditorParts;
import io.rtdebug.console.editor.EditorSession;
import io.rtdebug.console.editor.Notices;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.jvm.Interrupts;
import io.rtdebug.console.jvm.WeakIdentityMap;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.print.Settings;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.render.Style;
import io.rtdebug.console.repl.CommandTable;
import io.rtdebug.console.repl.ReadLoop;
import io.rtdebug.console.source.Sources;
import io.rtdebug.console.terminal.PrintOnlyTerminal;
import io.rtdebug.console.terminal.Terminal;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The debugger's console: the class through which the agent shows stops to the user and takes the user's input.
 * Creating a console is cheap, because the compiler and the line editor start only when they are first used.
 */
public final class Console {
    private final ConsoleOptions options;
    private final Debuggee debuggee;
    private final Sources sources;
    private final Evaluator evaluator;
    private final Settings settings;
    private final TerminalSelector terminals;
    private final Printer out;
    private final WeakIdentityMap<Object, Set<String>> toldOfGivingWay = new WeakIdentityMap<>();
    private @Nullable ReadLoop loop;
    private @Nullable Terminal loopsTerminal;
    private volatile String suspendBefore = Settings.Key.SUSPEND.initial;
    private volatile boolean wasRecordingBefore;
    private volatile @Nullable EditorSession editor;
    private volatile boolean atStop;
    private volatile boolean abandoned;

    /** @param terminal supplies the terminal to use; if null, the options choose the terminal */
    public Console(ConsoleOptions options, Debuggee debuggee, @Nullable Supplier<Terminal> terminal) {
        this.options = options;
        this.debuggee = debuggee;
        sources = new Sources(options.sources(), debuggee.startTime(), debuggee.classes());
        evaluator = new Evaluator(debuggee, sources);
        settings = new Settings(changed -> {
            debuggee.promptAtExit(changed.isOn(Settings.Key.INHIBIT_EXIT));
            debuggee.threads().holdOthers(changed.text(Settings.Key.SUSPEND).equals("all"));
        });
        terminals = new TerminalSelector(options.mode(), terminal);
        out = new Printer(terminals::current, settings, debuggee, evaluator.cancellation()::isCancelled);
    }

    public Sources sources() {
        return sources;
    }

    public Evaluator evaluator() {
        return evaluator;
    }

    /** Returns whether the prompt of a stop is open, or a client is attached. */
    public boolean isOpen() {
        return atStop || terminals.hasClient();
    }

    /** Moves the console, with any open stop, to the terminal of a client such as {@code rtdebug attach}. */
    public void connect(Terminal client) {
        suspendBefore = settings.text(Settings.Key.SUSPEND);
        wasRecordingBefore = !debuggee.recorder().recorded().isEmpty();
        terminals.setClient(client);
    }

    /**
     * Connects an editor, such as an IDE, as the client (see {@link #connect}). Every stop is then reported to that
     * editor.
     */
    public EditorSession connectEditor(Notices notices) {
        Terminal terminal = new PrintOnlyTerminal(notices::printed);
        // Plugins may print while they start, so this thread's output must already go to the editor.
        terminals.pin(terminal);
        try {
            EditorSession session = new EditorSession(wire(), notices);
            editor = session;
            connect(terminal);
            return session;
        } finally {
            terminals.pin(null);
        }
    }

    public boolean hasEditor() {
        return editor != null;
    }

    private EditorParts wire() {
        EditorParts parts = new ConsoleWiring(debuggee, evaluator, sources, settings, out)
                .wire(new CommandTable(), options.home(), options.profile(), options.settings());
        parts.loop()
                .queueFiles(
                        options.home(),
                        options.folder(),
                        options.rcFile(),
                        loop == null ? options.scripts() : List.of());
        return parts;
    }

    public void disconnect() {
        terminals.setClient(null);
        editor = null;
        if (!wasRecordingBefore) {
            debuggee.recorder().stop();
        }
        // Restore this setting because, unlike the other settings, it would affect the program after the client has
        // left.
        settings.set(Settings.Key.SUSPEND, suspendBefore);
    }

    /** Ends every prompt and every wait for a client, because the JVM is shutting down. */
    public void abandon() {
        abandoned = true;
    }

    /** Prints a line of text. Any thread may call this method, at any time. */
    public void print(String text) {
        out.line(text);
    }

    /** Formats a value on one line, showing its fields even if it has a {@code toString}. */
    public String describeFields(@Nullable Object value) {
        return out.describeFields(value);
    }

    public void show(Stop.Reason reason) {
        out.reason(reason);
    }

    /** Formats a value on one line. */
    public String describe(@Nullable Object value) {
        return out.describe(value);
    }

    /** Tells the user that a stopped thread is waiting for the console, behind {@code ahead} other threads. */
    public void announce(Stop stop, int ahead) {
        out.line(Style.FAINT, "[" + waits(stop) + "; " + ahead + " ahead of it]");
    }

    /**
     * Returns whether a thread that is waiting for the console must resume without the user seeing its stop. That is so
     * when the Java input that the console is evaluating is blocked, and may be waiting for this very thread. Warns the
     * user once for each input, thread and location.
     */
    public boolean mustGiveWay(Stop stop) {
        Object input = stop.frames().isEmpty() ? null : evaluator.cancellation().stuckInput();
        if (input == null) {
            return false;
        }
        String place = Listing.position(stop.frames().get(0));
        if (toldOfGivingWay
                .computeIfAbsent(input, ConcurrentHashMap::newKeySet)
                .add(Listing.thread(stop.thread()) + place)) {
            out.line("warning: the input has been blocked for two seconds, so thread " + Listing.thread(stop.thread())
                    + " goes on from " + place + " without its stop");
        }
        return true;
    }

    private static String waits(Stop stop) {
        return "thread " + Listing.thread(stop.thread()) + " waits"
                + (stop.frames().isEmpty()
                        ? ""
                        : " at " + Listing.position(stop.frames().get(0)));
    }

    /**
     * Runs the prompt, or serves the editor, on the paused thread until the user resumes the thread. Only one thread at
     * a time may use the prompt.
     *
     * @param arrival when the thread paused, by {@link System#nanoTime}
     * @param haveStopsEnded tells whether the user has typed {@code quit} at another thread's stop
     */
    public Resume interact(Stop stop, long arrival, BooleanSupplier haveStopsEnded) {
        EditorSession session = editor;
        if (session != null) {
            return stop.frames().isEmpty()
                    ? Resume.CONTINUE
                    : session.serve(
                            stop,
                            () -> editor != session || abandoned || haveStopsEnded.getAsBoolean(),
                            () -> mustGiveWay(stop));
        }
        // The timeout, after which an unanswered stop resumes, counts from when the thread paused or from the user's
        // last input, whichever is later. Once the user has typed something at this stop, the timeout no longer
        // applies.
        long since = loop == null || loop.lastTypedAt() - arrival < 0 ? arrival : loop.lastTypedAt();
        BooleanSupplier timedOut = () -> options.timeoutMillis() > 0
                && !stop.frames().isEmpty()
                && (loop == null || loop.lastTypedAt() - since <= 0)
                && System.nanoTime() - since > TimeUnit.MILLISECONDS.toNanos(options.timeoutMillis());
        Terminal terminal = terminals.answering();
        Resume resume = terminal != null && !timedOut.getAsBoolean()
                ? converse(stop, terminal, () -> abandoned || timedOut.getAsBoolean())
                : awaitClient(stop, timedOut);
        if (resume == Resume.SWITCH_THREAD && timedOut.getAsBoolean()) {
            out.line("rtdebug: nobody answered in time, so thread " + Listing.thread(stop.thread()) + " goes on");
            return Resume.CONTINUE;
        }
        return resume;
    }

    private Resume awaitClient(Stop stop, BooleanSupplier timedOut) {
        if (!timedOut.getAsBoolean()) {
            out.line("rtdebug: " + waits(stop) + ". Connect with:\n  " + debuggee.attachCommand());
        }

        while (!terminals.hasClient() && !timedOut.getAsBoolean() && !abandoned) {
            LockSupport.parkNanos(this, TimeUnit.MILLISECONDS.toNanos(Terminal.Editor.WITHDRAWAL_POLL_MILLIS));
            Interrupts.hold();
        }
        return Resume.SWITCH_THREAD;
    }

    /**
     * Runs a prompt while no thread is stopped. The prompt opens only if a client is attached, or if {@code prompt} has
     * a {@link Stop.Reason} to show to the user.
     */
    public Resume interactBetweenStops(Stop prompt, BooleanSupplier givesWay) {
        Terminal terminal = terminals.current();
        return terminals.hasClient() || !prompt.reasons().isEmpty()
                ? converse(prompt, terminal, givesWay)
                : Resume.SWITCH_THREAD;
    }

    /**
     * Runs the prompt for a stop that is reached while the user's own input is being evaluated. This thread already
     * holds the terminal, and the outer input waits until the nested stop ends.
     */
    private Resume converseWithin(ReadLoop outer, Stop stop, Terminal terminal, BooleanSupplier givesWay) {
        evaluator.cancellation().end();
        try {
            return outer.converse(stop, terminal, () -> terminals.answering() != terminal || givesWay.getAsBoolean());
        } finally {
            evaluator.cancellation().begin();
        }
    }

    private Resume converse(Stop stop, Terminal terminal, BooleanSupplier givesWay) {
        if (atStop && loop != null) {
            return converseWithin(loop, stop, terminal, givesWay);
        }
        Terminal.Signal noTurn = terminal.awaitTurn(waits(stop), givesWay);
        if (noTurn != null) {
            return noTurn == Terminal.Signal.WITHDRAWN ? Resume.SWITCH_THREAD : Resume.END_OF_INPUT;
        }
        atStop = true;
        terminals.pin(terminal);
        try {
            terminal.acquire(evaluator.cancellation()::cancel);
            Resume resume = loopOn(terminal)
                    .converse(stop, terminal, () -> terminals.answering() != terminal || givesWay.getAsBoolean());
            if ((resume == Resume.QUIT && !stop.frames().isEmpty()) || resume == Resume.END_OF_INPUT) {
                terminal.endStops();
            }
            return resume;
        } finally {
            atStop = false;
            terminals.pin(null);
            terminal.release();
        }
    }

    // A new terminal gets a new read loop, so that a client does not inherit the previous client's hooks and aliases.
    private ReadLoop loopOn(Terminal terminal) {
        if (loop == null || loopsTerminal != terminal) {
            loop = wire().loop();
            loopsTerminal = terminal;
            if (terminal.isInteractive()) {
                evaluator.warmUp();
            }
        }
        return loop;
    }
}
