package io.rtdebug.console.repl;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.Cancellation;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.eval.syntax.InputError;
import io.rtdebug.console.eval.syntax.InputParser;
import io.rtdebug.console.eval.syntax.Unit;
import io.rtdebug.console.jvm.Interrupts;
import io.rtdebug.console.operation.JavaOperations;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.EvaluationWrapper;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.print.Settings;
import io.rtdebug.console.render.Escapes;
import io.rtdebug.console.render.Exceptions;
import io.rtdebug.console.render.Style;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs each input, either as a command or as Java. Any failure is caught and reported, so that the program stays paused
 * and the user gets the next prompt.
 */
public final class Interpreter {
    private static final int FRAMES_FOR_A_REPORT = 8;
    private final InputClassifier classifier;
    private final JavaOperations java;
    private final Cancellation cancellation;
    private final Scripts scripts;
    private final Settings settings;
    private final Printer out;

    /** The plugins' wrappers around the evaluation of Java, outermost first. */
    final List<EvaluationWrapper> wrappers = new ArrayList<>();

    private final Set<String> hinted = new HashSet<>();
    private @Nullable String toRepeat;
    private Consumer<Evaluator.Result> results;

    public Interpreter(
            InputClassifier classifier,
            JavaOperations java,
            Cancellation cancellation,
            Scripts scripts,
            Settings settings,
            Printer out) {
        this.classifier = classifier;
        this.java = java;
        this.cancellation = cancellation;
        this.scripts = scripts;
        this.settings = settings;
        this.out = out;
        results = out::result;
    }

    /**
     * Returns the command to run again if the user now enters an empty line. Returns null if the last input was not a
     * command that can be repeated in this way.
     */
    @Nullable
    String toRepeat() {
        return toRepeat;
    }

    /**
     * Runs one input and reports any failure. Returns false if the input failed.
     *
     * @param quiet if true, nothing is printed for Java input that has no expression to show, such as declarations
     */
    boolean execute(String input, boolean quiet) {

        boolean outermost = cancellation.begin();
        Throwable failure = null;
        try {
            run(input, quiet);
        } catch (Throwable e) {
            failure = e;
        }
        if (outermost && cancellation.end() && failure != null) {
            scripts.clear();
            out.error("interrupted; what had already run is not undone");
        } else if (failure instanceof InterruptedException) {
            Interrupts.setHeld(true);
            out.error("the program interrupted this thread, which ended the command; run it again");
        } else if (failure != null) {
            report(failure);
        }
        return failure == null;
    }

    /**
     * Like {@link #execute(String, boolean)}, but passes the results of Java to {@code taker} instead of printing them.
     */
    boolean execute(String input, Consumer<Evaluator.Result> taker) {
        results = taker;
        try {
            return execute(input, false);
        } finally {
            results = out::result;
        }
    }

    private void report(Throwable failure) {
        if (failure instanceof Thrown || failure instanceof Plugins.Escaped) {
            out.exception((failure instanceof Plugins.Escaped escaped ? escaped.thrown : (Thrown) failure).exception());
        } else if (failure instanceof Refusal || failure instanceof IllegalArgumentException) {
            out.error(String.valueOf(failure.getMessage()));
        } else {
            out.error("rtdebug, or a plugin, failed on this input: " + Exceptions.describe(failure));
            Arrays.stream(failure.getStackTrace())
                    .limit(FRAMES_FOR_A_REPORT)
                    .forEach(it -> out.line(Style.FAINT, "    at " + it));
        }
    }

    private void run(String input, boolean quiet) throws Exception {
        if (input.stripLeading().startsWith("|")) {
            page(Arguments.required(input.replaceFirst("^[\\s|]+", ""), "|COMMAND"));
            return;
        }
        ParsedInput line = classifier.parse(input);
        Command command = line.command();
        // After "step EXPR", an empty line repeats a plain "step", so that the expression is not run again.
        toRepeat = command != null && command.repeats()
                ? "/" + command.name() + " " + (command.name().equals("step") ? "" : line.text())
                : null;
        if (command == null) {
            runJava(line, quiet);
        } else if (command.arguments().isEmpty() && !line.text().isBlank()) {
            throw new Refusal(command.name() + " takes no arguments; write ;"
                    + input.strip().replaceFirst("^/", "") + " if you meant Java");
        } else {
            // The "complete" command gets its text unstripped, because a trailing blank changes the completions.
            command.action()
                    .run(
                            command.name().equals("complete")
                                    ? line.text()
                                    : line.text().strip());
        }
    }

    private void page(String input) throws InterruptedException {
        String text = out.capture(() -> execute(input, false));
        String pager = settings.text(Settings.Key.PAGER);
        if (!pager.equals("on") && !pager.equals("off")) {
            Queue<String> filtered = new ConcurrentLinkedQueue<>();
            Shell.run(pager, text.replaceAll("\\e\\[[\\d;]*m", ""), line -> filtered.add(Escapes.text(line)));
            text = String.join("\n", filtered);
        }
        out.page(text);
    }

    private void runJava(ParsedInput line, boolean quiet) {
        if (line.text().isBlank()) {
            return;
        }
        Consumer<String> evaluation = text -> evaluate(text, quiet);
        for (int i = wrappers.size() - 1; i >= 0; i--) {
            EvaluationWrapper wrapper = wrappers.get(i);
            Consumer<String> inner = evaluation;
            evaluation = text -> wrapper.evaluate(text, inner);
        }
        try {
            evaluation.accept(line.text());
        } catch (InputError error) {
            String meant = classifier.mistypedCommand(line.text());
            throw new Refusal(
                    error.getMessage() + (meant == null ? "" : "\n  Did you mean the command '" + meant + "'?"));
        }
        if (line.hidden() != null && hinted.add(line.hidden())) {
            out.line(
                    Style.FAINT, "  (" + line.hidden() + " is a variable here; /" + line.hidden() + " is the command)");
        }
    }

    private void evaluate(String input, boolean quiet) {
        boolean silent = quiet && InputParser.parse(input).stream().noneMatch(it -> it.kind() == Unit.Kind.EXPRESSION);
        try {
            java.evaluate(input, silent ? result -> {} : results);
        } catch (Thrown thrown) {
            throw new Plugins.Escaped(thrown);
        }
    }

    boolean isUnfinished(String input) {
        return classifier.isUnfinished(input);
    }

    boolean isJava(String input) {
        return java.compiles(input);
    }
}
