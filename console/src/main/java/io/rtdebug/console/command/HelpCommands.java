package io.rtdebug.console.command;

import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completer;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.render.Style;
import io.rtdebug.console.repl.CommandTable;
import java.util.List;

/** Finding out what can be typed. */
public final class HelpCommands {
    private static final int USAGE_WIDTH = 34;

    private final CommandTable table;
    private final Completer lines;
    private final Printer out;

    public HelpCommands(CommandTable table, Completer lines, Printer out) {
        this.table = table;
        this.out = out;
        this.lines = lines;
    }

    public List<Command> commands() {
        return List.of(
                Command.of("help", "[COMMAND]", "list the commands, or explain one", this::help)
                        .withShortNames("h")
                        .withExample("help break")
                        .withCompleter(text -> Completions.ofWords(text, table.names())),
                Command.of(
                                "complete",
                                "[TEXT]",
                                "show what TAB would offer after TEXT, one candidate a line",
                                this::complete)
                        .withExample("complete order.lines().ge")
                        .withCompleter(lines));
    }

    public static String usage(Command command) {
        return (command.name() + " " + command.arguments()).strip();
    }

    private void help(String name) {
        if (!name.isEmpty()) {
            explain(table.require(name.replaceFirst("^/", "")));
            return;
        }
        out.line("Type Java, or a command. A leading / always means a command, and a leading ; always Java.");
        out.line("|COMMAND pages a command's output, and !N runs an input of the history again.");
        table.groups().forEach((group, commands) -> {
            out.line(Style.BOLD, group);
            for (Command command : commands) {
                String shortNames =
                        command.shortNames().isEmpty() ? "" : " (" + String.join(", ", command.shortNames()) + ")";
                out.line(String.format("  %-" + USAGE_WIDTH + "s %s%s", usage(command), command.summary(), shortNames));
            }
        });
    }

    private void explain(Command command) {
        out.line(Style.BOLD, usage(command));
        out.line("  " + command.summary());
        command.details().lines().forEach(line -> out.line("  " + line));
        if (!command.shortNames().isEmpty()) {
            out.line("  short: " + String.join(", ", command.shortNames()));
        }
        if (!command.example().isEmpty()) {
            out.line("  example: " + command.example());
        }
    }

    private void complete(String text) {
        for (Completions.Candidate candidate : lines.complete(text).candidates()) {
            out.line(candidate.text() + (candidate.detail().isEmpty() ? "" : "  " + candidate.detail()));
        }
    }
}
