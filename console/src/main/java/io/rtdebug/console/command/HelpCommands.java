package io.rtdebug.console.command;

import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completer;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.render.Style;
import java.util.List;

/** Finding out what can be typed. */
final class HelpCommands {
    private static final int USAGE_WIDTH = 34;

    private final Context context;
    private final Completer lines;

    HelpCommands(Context context, Completer lines) {
        this.context = context;
        this.lines = lines;
    }

    List<Command> commands() {
        return List.of(
                Command.of("help", "[COMMAND]", "list the commands, or explain one", this::help)
                        .withShortNames("h")
                        .withExample("help break")
                        .withCompleter(text -> Completions.ofWords(text, context.table.names())),
                Command.of(
                                "complete",
                                "[TEXT]",
                                "show what TAB would offer after TEXT, one candidate a line",
                                this::complete)
                        .withExample("complete order.lines().ge")
                        .withCompleter(lines));
    }

    static String usage(Command command) {
        return (command.name() + " " + command.arguments()).strip();
    }

    private void help(String name) {
        if (!name.isEmpty()) {
            explain(context.table.require(name.replaceFirst("^/", "")));
            return;
        }
        context.out.line("Type Java, or a command. A leading / always means a command, and a leading ; always Java.");
        context.out.line("|COMMAND pages a command's output, and !N runs an input of the history again.");
        context.table.groups().forEach((group, commands) -> {
            context.out.line(Style.BOLD, group);
            for (Command command : commands) {
                String shortNames =
                        command.shortNames().isEmpty() ? "" : " (" + String.join(", ", command.shortNames()) + ")";
                context.out.line(
                        String.format("  %-" + USAGE_WIDTH + "s %s%s", usage(command), command.summary(), shortNames));
            }
        });
    }

    private void explain(Command command) {
        context.out.line(Style.BOLD, usage(command));
        context.out.line("  " + command.summary());
        command.details().lines().forEach(line -> context.out.line("  " + line));
        if (!command.shortNames().isEmpty()) {
            context.out.line("  short: " + String.join(", ", command.shortNames()));
        }
        if (!command.example().isEmpty()) {
            context.out.line("  example: " + command.example());
        }
    }

    private void complete(String text) {
        for (Completions.Candidate candidate : lines.complete(text).candidates()) {
            context.out.line(candidate.text() + (candidate.detail().isEmpty() ? "" : "  " + candidate.detail()));
        }
    }
}
