package io.rtdebug.console.repl;

import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Spelling;
import io.rtdebug.console.plugin.Command;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every command, by group. Help, completion and the reference page are all made from it. */
public final class CommandTable {
    private final Map<String, List<Command>> groups = new LinkedHashMap<>();
    private final Map<String, Command> byWord = new HashMap<>();

    /** @throws Refusal if a name is taken */
    public void add(String group, Command command) {
        List<String> words = Stream.concat(Stream.of(command.name()), command.shortNames().stream())
                .toList();
        for (String word : words) {
            if (byWord.containsKey(word)) {
                throw new Refusal("there is a command '" + word + "' already; choose another name");
            }
        }
        words.forEach(word -> byWord.put(word, command));
        groups.computeIfAbsent(group, key -> new ArrayList<>()).add(command);
    }

    public void addAll(String group, List<Command> commands) {
        commands.forEach(it -> add(group, it));
    }

    void remove(Command command) {
        byWord.values().removeIf(command::equals);
        groups.values().forEach(it -> it.remove(command));
        groups.values().removeIf(List::isEmpty);
    }

    public @Nullable Command find(String word) {
        return byWord.get(word);
    }

    /** @throws Refusal with a suggestion, if there is none */
    public Command require(String word) {
        Command command = find(word);
        if (command == null) {
            throw new Refusal("there is no command '" + word + "'; did you mean '" + Spelling.nearest(word, names())
                    + "'? 'help' lists them");
        }
        return command;
    }

    public Map<String, List<Command>> groups() {
        return groups;
    }

    /** Without the short ones. */
    public List<String> names() {
        return groups.values().stream().flatMap(List::stream).map(Command::name).toList();
    }
}
