package io.rtdebug.console.command;

import io.rtdebug.console.eval.Cancellation;
import io.rtdebug.console.eval.Thrown;
import io.rtdebug.console.eval.syntax.InputError;
import io.rtdebug.console.eval.syntax.InputParser;
import io.rtdebug.console.eval.syntax.Unit;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Spelling;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.EvaluationWrapper;
import io.rtdebug.console.render.Escapes;
import io.rtdebug.console.render.Exceptions;
import io.rtdebug.console.render.Style;
import io.rtdebug.console.source.Token;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs lines: commands from the table, and the rest as Java. Whatever goes wrong, the stop survives. */
final class Interpreter {
    private static final int FRAMES_FOR_A_REPORT = 8;
    private static final Set<String> TAKE_JAVA = Set.of("p", "x", "check", "type", "return", "throw", "action");

    final Plugins plugins;
    final LineCompleter completer;
    private final Context context;
    private final Set<String> hinted = new HashSet<>();
    private @Nullable String toRepeat;

    Interpreter(Context context) {
        this.context = context;
        plugins = new Plugins(context, line -> execute(line, false));
        completer = new LineCompleter(context, plugins.completers);
        add("Going on", new FlowCommands(context).commands());
        add("Going on", new SteppingCommands(context).commands());
        add("Values", new ValueCommands(context).commands());
        add("Java", new JavaCommands(context).commands());
        add("Breakpoints", new BreakpointCommands(context).commands());
        add("Breakpoints", new WatchCommands(context).commands());
        add("Mending", new MendCommands(context).commands());
        add("Frames and threads", new StackCommands(context).commands());
        add("Source", new SourceCommands(context).commands());
        add("The console", new HelpCommands(context, completer).commands());
        add("The console", new ConsoleCommands(context, plugins).commands());
    }

    private void add(String group, List<Command> commands) {
        commands.forEach(it -> context.table.add(group, it));
    }

    /** The last input, if it was a command that an empty line runs again. */
    @Nullable
    String toRepeat() {
        return toRepeat;
    }

    /**
     * Runs one input and reports any failure. False if there was one.
     *
     * @param quiet whether to say nothing of declarations
     */
    boolean execute(String input, boolean quiet) {
        Cancellation cancellation = context.evaluator.cancellation();
        boolean outermost = cancellation.begin();
        Throwable failure = null;
        try {
            run(input, quiet);
        } catch (Throwable e) {
            failure = e;
        }
        if (outermost && cancellation.end() && failure != null) {
            context.scripts.clear();
            context.out.error("interrupted; what had already run is not undone");
        } else if (failure != null) {
            report(failure);
        }
        return failure == null;
    }

    private void report(Throwable failure) {
        if (failure instanceof Thrown || failure instanceof Plugins.Escaped) {
            context.out.exception(
                    (failure instanceof Plugins.Escaped escaped ? escaped.thrown : (Thrown) failure).exception());
        } else if (failure instanceof Refusal || failure instanceof IllegalArgumentException) {
            context.out.error(String.valueOf(failure.getMessage()));
        } else {
            context.out.error("rtdebug, or a plugin, failed on this input: " + Exceptions.describe(failure));
            Arrays.stream(failure.getStackTrace())
                    .limit(FRAMES_FOR_A_REPORT)
                    .forEach(it -> context.out.line(Style.FAINT, "    at " + it));
        }
    }

    private void run(String input, boolean quiet) throws Exception {
        if (input.stripLeading().startsWith("|")) {
            page(Arguments.required(input.replaceFirst("^[\\s|]+", ""), "|COMMAND"));
            return;
        }
        ParsedInput line = ParsedInput.of(input, context);
        Command command = line.command();
        toRepeat = command != null && command.repeats() ? "/" + command.name() + " " + line.text() : null;
        if (command == null) {
            java(line, quiet);
        } else if (command.arguments().isEmpty() && !line.text().isBlank()) {
            throw new Refusal(command.name() + " takes no arguments; write ;"
                    + input.strip().replaceFirst("^/", "") + " if you meant Java");
        } else {
            // To complete, a blank at the end matters.
            command.action()
                    .run(
                            command.name().equals("complete")
                                    ? line.text()
                                    : line.text().strip());
        }
    }

    private void page(String input) throws InterruptedException {
        String text = context.out.capture(() -> execute(input, false));
        String pager = context.settings.text(Settings.Key.PAGER);
        if (!pager.equals("on") && !pager.equals("off")) {
            Queue<String> filtered = new ConcurrentLinkedQueue<>();
            Shell.run(pager, text.replaceAll("\\e\\[[\\d;]*m", ""), line -> filtered.add(Escapes.text(line)));
            text = String.join("\n", filtered);
        }
        context.out.page(text);
    }

    private void java(ParsedInput line, boolean quiet) {
        if (line.text().isBlank()) {
            return;
        }
        Consumer<String> evaluation = text -> evaluate(text, quiet);
        for (int i = plugins.wrappers.size() - 1; i >= 0; i--) {
            EvaluationWrapper wrapper = plugins.wrappers.get(i);
            Consumer<String> inner = evaluation;
            evaluation = text -> wrapper.evaluate(text, inner);
        }
        try {
            evaluation.accept(line.text());
        } catch (InputError error) {
            throw new Refusal(error.getMessage() + suggestion(line.text()));
        }
        if (line.hidden() != null && hinted.add(line.hidden())) {
            context.out.line(
                    Style.FAINT, "  (" + line.hidden() + " is a variable here; /" + line.hidden() + " is the command)");
        }
    }

    private void evaluate(String java, boolean quiet) {
        boolean silent = quiet && InputParser.parse(java).stream().noneMatch(it -> it.kind() == Unit.Kind.EXPRESSION);
        try {
            context.evaluator.evaluate(java, context.frame(), silent ? result -> {} : context.out::result);
        } catch (Thrown thrown) {
            throw new Plugins.Escaped(thrown);
        }
    }

    private String suggestion(String java) {
        String word = Arguments.split(java).get(0);
        String nearest = Spelling.nearest(word, context.table.names());
        boolean isClose =
                word.matches("\\p{Ll}{3,}") && Spelling.distance(word, nearest) <= (word.length() > 5 ? 2 : 1);
        return isClose
                        && Token.isIdentifier(word)
                        && !context.evaluator.place(context.frame()).isVisible(word, false)
                ? "\n  Did you mean the command '" + nearest + "'?"
                : "";
    }

    boolean isUnfinished(String input) {
        try {
            ParsedInput line = ParsedInput.of(input.replaceFirst("^\\s*\\|+", ""), context);
            Command command = line.command();
            if (command == null ? !input.strip().matches("!+\\S*") : TAKE_JAVA.contains(command.name())) {
                InputParser.parse(
                        command != null && command.name().equals("action")
                                ? Arguments.split(line.text()).get(1)
                                : line.text());
            }
            return false;
        } catch (RuntimeException | StackOverflowError e) {
            // Running it gives the error.
            return e instanceof InputError error && error.isUnfinished();
        }
    }
}
