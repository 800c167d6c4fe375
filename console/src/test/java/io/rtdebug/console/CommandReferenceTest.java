package io.rtdebug.console;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.console.command.HelpCommands;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.print.Settings;
import io.rtdebug.console.repl.CommandTable;
import io.rtdebug.console.source.Sources;
import io.rtdebug.console.terminal.Terminals;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Keeps {@code docs/commands.md} equal to the command table. Running with {@code -Drtdebug.updateDocs} rewrites that
 * page.
 */
class CommandReferenceTest {
    private static final Path PAGE = Path.of("../docs/commands.md");
    private static final String MARKER =
            "<!-- Made from the command table: mvn test -pl console -Drtdebug.updateDocs -->\n";

    private static CommandTable table(Path home) {
        Debuggee nothing = (Debuggee) java.lang.reflect.Proxy.newProxyInstance(
                Debuggee.class.getClassLoader(), new Class<?>[] {Debuggee.class}, (proxy, method, arguments) -> null);
        Sources sources = new Sources(List.of(), 0, nothing.classes());
        Settings settings = new Settings(wanted -> {});
        CommandTable table = new CommandTable();
        new ConsoleWiring(
                        nothing,
                        new Evaluator(nothing, sources),
                        sources,
                        settings,
                        new Printer(Terminals::stdio, settings, nothing, () -> false))
                .wire(table, home, "standard", Map.of());
        return table;
    }

    @Test
    void everyCommandHasAnExampleOfItself(@TempDir Path home) {
        assertThat(table(home).groups().values().stream().flatMap(List::stream))
                .isNotEmpty()
                .allMatch(it -> it.example().startsWith(it.name()));
    }

    /**
     * The file {@code released-commands.txt} lists the names of all commands and settings. Never change or remove a
     * line there, since users' scripts rely on those names. Add a line for each new name.
     */
    @Test
    void commandsAndSettingsAreThoseOfTheReleasedListing(@TempDir Path home) throws IOException {
        Stream<String> commands = table(home).groups().values().stream()
                .flatMap(List::stream)
                .flatMap(it -> Stream.concat(
                        Stream.of("command " + it.name()),
                        it.shortNames().stream().map(word -> "short " + word + " for " + it.name())));
        assertThat(Stream.concat(commands, Settings.words().stream().map(it -> "setting " + it)))
                .containsExactlyInAnyOrderElementsOf(
                        Files.readAllLines(Path.of("src/test/resources/released-commands.txt")));
    }

    @Test
    void thePageIsCurrent(@TempDir Path home) throws IOException {
        String page = Files.readString(PAGE);
        StringBuilder current = new StringBuilder(page.substring(0, page.indexOf(MARKER))).append(MARKER);
        table(home).groups().forEach((group, commands) -> {
            current.append("\n## ")
                    .append(group)
                    .append("\n\n| Command | Short | What it does | Example |\n|---|---|---|---|\n");
            commands.forEach(it -> current.append(row(it)));
        });
        current.append(page.substring(page.indexOf("\n## Limits\n")));
        if (System.getProperty("rtdebug.updateDocs") != null) {
            Files.writeString(PAGE, current);
        }
        assertThat(PAGE).hasContent(current.toString());
    }

    private static String row(Command command) {
        String meaning = Character.toUpperCase(command.summary().charAt(0))
                + command.summary().substring(1) + ". " + command.details();
        return Stream.of(
                        "`" + HelpCommands.usage(command) + "`",
                        command.shortNames().stream().map(it -> "`" + it + "`").collect(Collectors.joining(", ")),
                        meaning.strip().replaceAll("[\\\\*<]", "\\\\$0").replace("\n", "<br>"),
                        "`" + command.example() + "`")
                .map(cell -> cell.replace("|", "\\|"))
                .collect(Collectors.joining(" | ", "| ", " |\n"));
    }
}
