package io.rtdebug.console.command;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.print.Settings;
import io.rtdebug.console.repl.History;
import io.rtdebug.console.repl.Plugins;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The commands for the console's own state: history, settings and plugins. */
public final class ConsoleCommands {
    private static final int HISTORY_SHOWN = 20;

    private final History history;
    private final Settings settings;
    private final Plugins plugins;
    private final Printer out;

    public ConsoleCommands(History history, Settings settings, Plugins plugins, Printer out) {
        this.history = history;
        this.settings = settings;
        this.out = out;
        this.plugins = plugins;
    }

    public List<Command> commands() {
        return List.of(
                Command.of("history", "[N]", "show the last 20 inputs, or N", this::history)
                        .withShortNames("hist", "H")
                        .withDetails(
                                "!N, !-N, !PREFIX and !! run one again; !flag on a boolean stays Java. Ctrl-R searches.")
                        .withExample("history 50"),
                Command.of("set", "[KEY[=VALUE]]", "change a setting; alone, list them", this::set)
                        .withShortNames("o")
                        .withDetails(Arrays.stream(Settings.Key.values())
                                .map(it -> it.word + " (" + it.initial + "): " + it.meaning)
                                .collect(Collectors.joining("\n")))
                        .withExample("set elements=20")
                        .withCompleter(text -> Completions.ofWords(
                                text,
                                Settings.words().stream().map(it -> it + "=").toList())),
                Command.of("plugin", "[load NAME]", "load a plugin; alone, list them", this::plugin)
                        .withExample("plugin load timing")
                        .withCompleter(text ->
                                Completions.ofWords(text, text.contains(" ") ? plugins.names() : List.of("load"))));
    }

    private void history(String count) {
        List<String> entries = history.entries();
        int shown = count.isEmpty() ? HISTORY_SHOWN : Arguments.number(count, "a number of entries");
        for (int i = Math.max(0, entries.size() - shown); i < entries.size(); i++) {
            out.line(String.format(Locale.ROOT, "%5d  %s", i + 1, entries.get(i).replace("\n", "\n       ")));
        }
    }

    private void set(String arguments) {
        String[] parts = arguments.split("\\s*=\\s*|\\s+", 2);
        if (parts.length == 2) {
            plugins.set(parts[0], parts[1]);
        }
        for (Settings.Key key :
                arguments.isEmpty() ? List.of(Settings.Key.values()) : List.of(Settings.key(parts[0]))) {
            out.line(String.format(
                            "%-20s %s", key.word + "=" + settings.text(key), arguments.isEmpty() ? key.meaning : "")
                    .strip());
        }
    }

    private void plugin(String arguments) {
        List<String> words = Arguments.split(arguments);
        if (arguments.isEmpty()) {
            plugins.available()
                    .forEach(it -> out.line(String.format(
                            "%-12s %-11s %s", it.name(), plugins.isLoaded(it) ? "loaded" : "available", it.summary())));
        } else if (words.get(0).equals("load") && !words.get(1).isEmpty()) {
            plugins.loadPlugin(words.get(1));
            out.line("loaded " + words.get(1));
        } else {
            throw new Refusal("write plugin load NAME, or plugin alone to list them");
        }
    }
}
