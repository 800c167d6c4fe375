package io.rtdebug.console.command;

import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completer;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.render.Style;
import io.rtdebug.console.repl.CommandTable;
import java.util.List;
import java.util.stream.Stream;

/** The commands that tell the user what can be typed: {@code help} and {@code complete}. */
public final class HelpCommands {
    private static final int USAGE_WIDTH = 34;
    private static final int NAME_WIDTH = 18;
    private static final int GIST_WIDTH = 59;
    private static final String ALL = "all";

    /** The commands that most people need, in the order in which people usually come to need them. */
    private static final List<String> COMMON = List.of(
            "locals",
            "where",
            "up",
            "next",
            "step",
            "break",
            "reverse-step",
            "origin",
            "reload",
            "rerun",
            "continue",
            "quit");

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
                Command.of("help", "[COMMAND|all]", "list the common commands or all, or explain one", this::help)
                        .withShortNames("h")
                        .withExample("help break")
                        .withCompleter(text -> Completions.ofWords(
                                text,
                                Stream.concat(Stream.of(ALL), table.names().stream())
                                        .toList())),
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
        if (name.isEmpty()) {
            listCommon();
        } else if (name.equals(ALL)) {
            listAll();
        } else {
            explain(table.require(name.replaceFirst("^/", "")));
        }
    }

    /**
     * Lists the common commands, in a form that fits a terminal of 24 rows and 80 columns. Skips any command that the
     * console's profile has left out of the command table.
     */
    private void listCommon() {
        out.line("Type any Java to run it here. TAB completes. The commands that most people need:");
        COMMON.stream()
                .flatMap(name -> Stream.ofNullable(table.find(name)))
                .forEach(it ->
                        out.line(String.format("  %-" + NAME_WIDTH + "s %s", it.name() + shortNames(it), gist(it))));
        out.line("'help all' lists the rest, and 'help COMMAND' explains one.");
    }

    /** Returns the first clause of a command's summary, or as much of that clause as fits on one line of the list. */
    private static String gist(Command command) {
        String clause = command.summary().replaceFirst(";.*", "");
        return clause.length() > GIST_WIDTH ? clause.replaceFirst(",.*", "") : clause;
    }

    private static String shortNames(Command command) {
        return command.shortNames().isEmpty() ? "" : " (" + String.join(", ", command.shortNames()) + ")";
    }

    private void listAll() {

        out.line("Type Java, or a command. A leading / always means a command, and a leading ; always Java.");
        out.line("|COMMAND pages a command's output, and !N runs an input of the history again.");
        table.groups().forEach((group, commands) -> {
            out.line(Style.BOLD, group);
            for (Command command : commands) {
                out.line(String.format(
                        "  %-" + USAGE_WIDTH + "s %s%s", usage(command), command.summary(), shortNames(command)));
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
