package io.rtdebug.console.command;

import io.rtdebug.console.eval.Cancellation;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.eval.Thrown;
import io.rtdebug.console.eval.syntax.InputError;
import io.rtdebug.console.eval.syntax.InputParser;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.render.Exceptions;
import io.rtdebug.console.render.Style;
import io.rtdebug.console.terminal.Terminal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Runs lines: commands from the table, and the rest as Java. Whatever goes wrong, the stop survives. */
public final class Interpreter implements Terminal.Editor {
    private static final int FRAMES_FOR_A_REPORT = 8;
    private static final Set<String> TAKE_JAVA = Set.of("p", "x", "check", "type");

    private final Context context;
    private final Set<String> hinted = new HashSet<>();

    public Interpreter(Context context) {
        this.context = context;
        add("Going on", new FlowCommands(context).commands());
        add("Values", new ValueCommands(context).commands());
        add("Java", new JavaCommands(context).commands());
        add("Breakpoints", new BreakpointCommands(context).commands());
        add("Frames and threads", new StackCommands(context).commands());
        add("Source", new SourceCommands(context).commands());
        add("Help", new HelpCommands(context, this::complete).commands());
    }

    private void add(String group, List<Command> commands) {
        commands.forEach(it -> context.table.add(group, it));
    }

    /** Runs one input and reports any failure. False if there was one. */
    public boolean execute(String input) {
        Cancellation cancellation = context.evaluator.cancellation();
        boolean outermost = cancellation.begin();
        Throwable failure = null;
        try {
            run(input);
        } catch (Throwable e) {
            failure = e;
        }
        boolean cancelled = outermost && cancellation.end();
        if (cancelled && failure != null) {
            context.out.error("interrupted; what had already run is not undone");
        } else if (failure != null) {
            report(failure);
        }
        return failure == null;
    }

    private void report(Throwable failure) {
        if (failure instanceof Thrown thrown) {
            context.out.exception(thrown.exception());
        } else if (failure instanceof Refusal || failure instanceof IllegalArgumentException) {
            context.out.error(String.valueOf(failure.getMessage()));
        } else {
            context.out.error("rtdebug failed on this input: " + Exceptions.describe(failure));
            Arrays.stream(failure.getStackTrace())
                    .limit(FRAMES_FOR_A_REPORT)
                    .forEach(it -> context.out.line(Style.FAINT, "    at " + it));
        }
    }

    private void run(String input) throws Exception {
        Line line = Line.of(input, context);
        Command command = line.command();
        if (command == null) {
            java(line);
        } else if (command.arguments().isEmpty() && !line.text().isBlank()) {
            throw new Refusal(command.name() + " takes no arguments; write ;" + input.strip() + " if you meant Java");
        } else {
            // To complete, a blank at the end matters.
            command.action()
                    .run(
                            command.name().equals("complete")
                                    ? line.text()
                                    : line.text().strip());
        }
    }

    private void java(Line line) throws Thrown {
        context.evaluator.evaluate(line.text(), context.frame(), result -> {
            if (result instanceof Evaluator.Value value) {
                context.out.value(value.name(), value.value());
            } else {
                context.out.line(((Evaluator.Note) result).text());
            }
        });
        if (line.hidden() != null && hinted.add(line.hidden())) {
            context.out.line(
                    Style.FAINT, "  (" + line.hidden() + " is a variable here; /" + line.hidden() + " is the command)");
        }
    }

    @Override
    public boolean isUnfinished(String input) {
        try {
            Line line = Line.of(input, context);
            Command command = line.command();
            if (command == null || TAKE_JAVA.contains(command.name())) {
                InputParser.parse(line.text());
            }
            return false;
        } catch (RuntimeException | StackOverflowError e) {
            // Running it gives the error.
            return e instanceof InputError error && error.isUnfinished();
        }
    }

    @Override
    public Completions complete(String input) {
        try {
            String word = input.stripLeading();
            if (!word.matches("/?\\p{L}*")) {
                Line line = Line.of(input, context);
                Command command = line.command();
                return (command == null
                                ? context.completeJava(line.text())
                                : command.completer().complete(line.text()))
                        .shift(line.offset());
            }
            boolean slash = word.startsWith("/");
            List<Completions.Candidate> candidates = new ArrayList<>(
                    slash ? List.of() : context.completeJava(word).candidates());
            String prefix = word.substring(slash ? 1 : 0);
            context.table.names().stream()
                    .filter(name -> name.startsWith(prefix)
                            && candidates.stream().noneMatch(it -> it.text().equals(name)))
                    .sorted()
                    .toList()
                    .forEach(name -> candidates.add(new Completions.Candidate(name, "command")));
            return new Completions(input.length() - prefix.length(), candidates);
        } catch (RuntimeException | LinkageError | StackOverflowError e) {
            // Half-typed text may be anything; having no offer is the worst that may come of it.
            return Completions.NONE;
        }
    }
}
