package io.rtdebug.console.repl;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.files.TextFiles;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.operation.CurrentStop;
import io.rtdebug.console.plugin.Completer;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.print.StopBanner;
import io.rtdebug.console.render.Escapes;
import io.rtdebug.console.render.Highlighter;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.render.Style;
import io.rtdebug.console.terminal.Terminal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The read-eval-print loop that runs each time a thread stops. It runs any pending lines from script files first, and
 * then lines from the keyboard, until an input resumes the program.
 */
public final class ReadLoop implements Terminal.Editor {
    private static final String PROMPT = "rtdebug> ";

    private final CurrentStop current;
    private final Completer completer;
    private final Scripts scripts;
    private final Shortcuts shortcuts;
    private final History history;
    private final StopBanner banner;
    private final Printer out;
    private final Interpreter interpreter;
    private BooleanSupplier withdrawn = () -> false;
    // When the user last typed. It starts far in the past, so that it is earlier than the start of any stop.
    private volatile long lastTypedAt = System.nanoTime() - Long.MAX_VALUE / 2;
    private boolean greeted;
    private @Nullable String lastStep;

    public ReadLoop(
            CurrentStop current,
            Interpreter interpreter,
            Completer completer,
            Scripts scripts,
            Shortcuts shortcuts,
            History history,
            StopBanner banner,
            Printer out) {
        this.current = current;
        this.interpreter = interpreter;
        this.completer = completer;
        this.scripts = scripts;
        this.shortcuts = shortcuts;
        this.history = history;
        this.banner = banner;
        this.out = out;
    }

    /**
     * Queues the rc (start-up) files, and then the given scripts, to run at the first stop.
     *
     * @param rcFile if not null, replaces the usual rc files
     */
    public void queueFiles(@Nullable Path home, Path folder, @Nullable Path rcFile, List<Path> scriptFiles) {
        (rcFile != null
                        ? Stream.of(rcFile)
                        : Stream.concat(
                                        Stream.ofNullable(home).map(it -> it.resolve("rc")),
                                        Stream.of(folder.resolve(".rtdebugrc")))
                                .filter(this::isSafe))
                .forEach(it -> queue(it, true));
        scriptFiles.forEach(it -> queue(it, false));
    }

    private boolean isSafe(Path rcFile) {
        String why = Files.isRegularFile(rcFile) ? TextFiles.whyUntrusted(rcFile) : "";
        if (why != null && !why.isEmpty()) {
            out.line("rtdebug: skipped " + rcFile + ": " + why + "; name it with rcfile= to use it anyway");
        }
        return why == null;
    }

    private void queue(Path file, boolean quiet) {
        try {
            scripts.append(file, quiet);
        } catch (Refusal unreadable) {
            out.error(unreadable.getMessage());
        }
    }

    /** Returns when the user last typed, as a value of {@link System#nanoTime}. */
    public long lastTypedAt() {
        return lastTypedAt;
    }

    /**
     * Shows where a thread has stopped, and runs inputs until the user leaves that stop. Returns how the user left, for
     * example by continuing. This method runs on the paused thread.
     *
     * @param withdrawn tells whether this thread must give up the prompt while it stays paused, for example so that
     *     another stopped thread can have the prompt
     */
    public Resume converse(Stop stop, Terminal terminal, BooleanSupplier withdrawn) {
        BooleanSupplier outerWithdrawn = this.withdrawn;
        this.withdrawn = withdrawn;
        current.enter(stop);
        try {
            banner.show(stop);
            if (!greeted) {
                greeted = true;
                out.line(
                        Style.FAINT,
                        "Type Java or a command: TAB completes, 'help' explains, Ctrl-D "
                                + (stop.frames().isEmpty() ? "leaves." : "continues."));
            }
            Resume resume = current.resumption();
            for (; resume == null; resume = current.resumption()) {
                takeOneInput(terminal);
            }
            if (resume != Resume.SWITCH_THREAD) {
                runHooks("after");
            }
            return resume;
        } finally {
            this.withdrawn = outerWithdrawn;
            scripts.resumed();
            current.leave();
            banner.follow(current.frame());
        }
    }

    /**
     * The outcome of one input that {@link #answer} has run.
     *
     * @param text what was printed, apart from the value
     * @param value the last result, if the input was Java that ended with a value; otherwise null
     * @param isStep whether the input was a command, such as {@code step}, that is run again when the user enters an
     *     empty line
     */
    public record Answer(boolean worked, String text, Evaluator.@Nullable Value value, boolean isStep) {}

    /**
     * Runs one input at the current stop, for a front end that has its own loop. Pending lines from script files are
     * run before and after the input.
     */
    public Answer answer(String input) {
        boolean[] worked = {false};
        List<Evaluator.Result> results = new ArrayList<>();
        banner.follow(current.frame());
        String text = out.capture(() -> {
            runScripts();
            worked[0] = interpreter.execute(input, results::add);
            boolean endsInAValue =
                    worked[0] && !results.isEmpty() && results.get(results.size() - 1) instanceof Evaluator.Value;
            List<Evaluator.Result> toPrint = results.subList(0, results.size() - (endsInAValue ? 1 : 0));
            toPrint.forEach(out::result);
            toPrint.clear();
            runScripts();
        });
        banner.follow(null);
        if (current.resumption() != null) {
            scripts.resumed();
        }
        return new Answer(
                worked[0],
                text.stripTrailing(),
                results.isEmpty() ? null : (Evaluator.Value) results.get(0),
                interpreter.toRepeat() != null);
    }

    private void runScripts() {
        for (Scripts.Input next; current.resumption() == null && (next = scripts.next(this::isUnfinished)) != null; ) {
            run(next);
        }
    }

    private void takeOneInput(Terminal terminal) {
        try {
            Scripts.Input scripted = scripts.next(this::isUnfinished);
            if (scripted != null) {
                run(scripted);
                return;
            }
            runHooks("before");
            if (current.resumption() == null) {
                take(terminal.read(
                        (terminal.isInteractive() ? place() : current.past() == null ? "" : "[past] ") + PROMPT, this));
            }
        } catch (Refusal refusal) {
            out.error(refusal.getMessage());
        }
    }

    private String place() {
        Frame frame = current.frame();
        return frame == null
                ? ""
                : Escapes.line((current.past() == null ? "[" : "[past: ") + Listing.method(frame) + " "
                        + Listing.thread(Thread.currentThread()) + "] ");
    }

    private void run(Scripts.Input input) {
        if (!input.quiet()) {
            out.line(Style.FAINT, input.file().getFileName() + "> " + input.text());
        }
        if (!interpreter.execute(input.text(), input.quiet())) {
            out.line("  (at " + input.file() + ":" + input.line() + ")");
        }
    }

    private void runHooks(String when) {
        List.copyOf(shortcuts.hooks().getOrDefault(when, List.of())).forEach(line -> interpreter.execute(line, true));
    }

    private void take(Terminal.Input input) {
        lastTypedAt = input == Terminal.Signal.WITHDRAWN ? lastTypedAt : System.nanoTime();
        if (!(input instanceof Terminal.Typed typed)) {
            if (input == Terminal.Signal.END_OF_INPUT && current.frame() != null) {
                out.line("rtdebug: end of input, so the program runs on without stops");
            }
            current.resume(
                    switch ((Terminal.Signal) input) {
                        case CONTINUE -> current.frame() == null ? Resume.QUIT : Resume.CONTINUE;
                        case INTERRUPT -> Resume.INTERRUPT;
                        case END_OF_INPUT -> Resume.END_OF_INPUT;
                        case WITHDRAWN -> Resume.SWITCH_THREAD;
                    });
        } else if (typed.text().isBlank()) {
            Optional.ofNullable(lastStep).ifPresent(step -> interpreter.execute(step, false));
        } else {
            String recalled = history.recall(typed.text(), interpreter::isJava);
            String text = recalled == null ? typed.text() : recalled;
            if (recalled != null) {
                out.line(Style.FAINT, recalled);
            }
            history.add(text);
            if (interpreter.execute(text, false)) {
                history.noteWorked(text);
            }
            lastStep =
                    interpreter.toRepeat() != null || current.resumption() != null ? interpreter.toRepeat() : lastStep;
        }
    }

    @Override
    public boolean isUnfinished(String input) {
        return interpreter.isUnfinished(input);
    }

    @Override
    public Completions complete(String inputBeforeCursor) {
        return completer.complete(inputBeforeCursor);
    }

    @Override
    public boolean isWithdrawn() {
        return withdrawn.getAsBoolean();
    }

    @Override
    public String highlight(String input) {
        lastTypedAt = input.isEmpty() ? lastTypedAt : System.nanoTime();
        return Highlighter.java(input, out.hasColour() && input.equals(Escapes.text(input)));
    }

    @Override
    public List<String> history() {
        return history.entries();
    }
}
