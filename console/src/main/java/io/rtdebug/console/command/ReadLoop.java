package io.rtdebug.console.command;

import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.model.TextFiles;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.plugin.Repl;
import io.rtdebug.console.render.Escapes;
import io.rtdebug.console.render.Highlighter;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.render.Style;
import io.rtdebug.console.terminal.Terminal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The conversation at each stop: lines from files first, then the keyboard's, until one lets the program go on. */
public final class ReadLoop implements Terminal.Editor {
    private static final String PROMPT = "rtdebug> ";

    private final Context context;
    private final Interpreter interpreter;
    private BooleanSupplier withdrawn = () -> false;
    // Long ago, as no stop can have begun before the agent did.
    private volatile long lastHeard = System.nanoTime() - Long.MAX_VALUE / 2;
    private boolean greeted;
    private @Nullable String lastStep;

    /** @param rcFile replaces the usual rc files */
    public ReadLoop(
            Context context, String profile, @Nullable Path rcFile, List<Path> scripts, Map<String, String> settings) {
        this.context = context;
        interpreter = new Interpreter(context);
        context.evaluator
                .declared()
                .declare("$repl", JavaType.named(Repl.class.getName().replace('.', '/')), interpreter.plugins);
        interpreter.plugins.start(context.home, profile);
        settings.forEach(interpreter.plugins::set);
        (rcFile != null
                        ? Stream.of(rcFile)
                        : Stream.of(context.home.resolve("rc"), Path.of(".rtdebugrc"))
                                .filter(this::isSafe))
                .forEach(it -> queue(it, true));
        scripts.forEach(it -> queue(it, false));
    }

    private boolean isSafe(Path rcFile) {
        String why = Files.isRegularFile(rcFile) ? TextFiles.whyUntrusted(rcFile) : "";
        if (why != null && !why.isEmpty()) {
            context.out.line("rtdebug: skipped " + rcFile + ": " + why + "; name it with rcfile= to use it anyway");
        }
        return why == null;
    }

    private void queue(Path file, boolean quiet) {
        try {
            context.scripts.append(file, quiet);
        } catch (Refusal unreadable) {
            context.out.error(unreadable.getMessage());
        }
    }

    /** When the user last typed, by {@link System#nanoTime}. */
    public long lastHeard() {
        return lastHeard;
    }

    /**
     * Runs on the paused thread.
     *
     * @param withdrawn whether the prompt is to give way, without the thread going on
     */
    public Resume converse(Stop stop, Terminal terminal, BooleanSupplier withdrawn) {
        this.withdrawn = withdrawn;
        context.setStop(stop);
        try {
            new StopBanner(context).show(stop);
            if (!greeted) {
                greeted = true;
                context.out.line(
                        Style.FAINT,
                        "Type Java or a command: TAB completes, 'help' explains, Ctrl-D "
                                + (stop.frames().isEmpty() ? "leaves." : "continues."));
            }
            Resume resume = context.resumption();
            for (; resume == null; resume = context.resumption()) {
                takeOneInput(terminal);
            }
            if (resume != Resume.SWITCH_THREAD) {
                runHooks("after");
            }
            return resume;
        } finally {
            this.withdrawn = () -> false;
            context.scripts.resumed();
            context.setStop(null);
        }
    }

    private void takeOneInput(Terminal terminal) {
        try {
            Scripts.Input scripted = context.scripts.next(this::isUnfinished);
            if (scripted != null) {
                run(scripted);
                return;
            }
            runHooks("before");
            if (context.resumption() == null) {
                take(terminal.read(terminal.isInteractive() ? place() + PROMPT : PROMPT, this));
            }
        } catch (Refusal refusal) {
            context.out.error(refusal.getMessage());
        }
    }

    private String place() {
        Frame frame = context.frame();
        return frame == null
                ? ""
                : Escapes.line("[" + Listing.method(frame) + " " + Listing.thread(Thread.currentThread()) + "] ");
    }

    private void run(Scripts.Input input) {
        if (!input.quiet()) {
            context.out.line(Style.FAINT, input.file().getFileName() + "> " + input.text());
        }
        if (!interpreter.execute(input.text(), input.quiet())) {
            context.out.line("  (at " + input.file() + ":" + input.line() + ")");
        }
    }

    private void runHooks(String when) {
        List.copyOf(context.hooks.getOrDefault(when, List.of())).forEach(line -> interpreter.execute(line, true));
    }

    private void take(Terminal.Input input) {
        lastHeard = input == Terminal.Signal.WITHDRAWN ? lastHeard : System.nanoTime();
        if (!(input instanceof Terminal.Typed typed)) {
            if (input == Terminal.Signal.END_OF_INPUT && context.frame() != null) {
                context.out.line("rtdebug: end of input, so the program runs on without stops");
            }
            context.resume(
                    switch ((Terminal.Signal) input) {
                        case CONTINUE -> context.frame() == null ? Resume.QUIT : Resume.CONTINUE;
                        case INTERRUPT -> Resume.INTERRUPT;
                        case END_OF_INPUT -> Resume.END_OF_INPUT;
                        case WITHDRAWN -> Resume.SWITCH_THREAD;
                    });
        } else if (typed.text().isBlank()) {
            Optional.ofNullable(lastStep).ifPresent(step -> interpreter.execute(step, false));
        } else {
            String recalled = context.history.recall(typed.text(), context::compiles);
            String text = recalled == null ? typed.text() : recalled;
            if (recalled != null) {
                context.out.line(Style.FAINT, recalled);
            }
            context.history.add(text);
            if (interpreter.execute(text, false)) {
                context.typed.add(text);
            }
            lastStep =
                    interpreter.toRepeat() != null || context.resumption() != null ? interpreter.toRepeat() : lastStep;
        }
    }

    @Override
    public boolean isUnfinished(String input) {
        return interpreter.isUnfinished(input);
    }

    @Override
    public Completions complete(String inputBeforeCursor) {
        return interpreter.completer.complete(inputBeforeCursor);
    }

    @Override
    public boolean isWithdrawn() {
        return withdrawn.getAsBoolean();
    }

    @Override
    public String highlight(String input) {
        lastHeard = input.isEmpty() ? lastHeard : System.nanoTime();
        return Highlighter.java(input, context.out.hasColour() && input.equals(Escapes.text(input)));
    }

    @Override
    public List<String> history() {
        return context.history.entries();
    }
}
