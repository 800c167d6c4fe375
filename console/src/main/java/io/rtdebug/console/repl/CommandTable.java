package io.rtdebug.console.repl;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Spelling;
import io.rtdebug.console.plugin.Command;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every command, by group. Help, completion and the reference page are all made from it. */
public final class CommandTable {
    /** Words that were free in some release, so that a plugin may have taken them. It then keeps them. */
    private static final Set<String> ONCE_FREE = Set.of(
            "skip",
            "pause",
            "record",
            "reverse-step",
            "rs",
            "reverse-next",
            "rn",
            "reverse-finish",
            "reverse-continue",
            "rc",
            "origin",
            "trail",
            "present");

    /** Our own commands, by the words that plugins have taken from them. */
    private final Map<String, Command> displaced = new HashMap<>();

    private final Map<String, List<Command>> groups = new LinkedHashMap<>();
    private final Map<String, Command> byWord = new HashMap<>();

    /** @throws Refusal if a name is taken */
    public void add(String group, Command command) {
        List<String> words = Stream.concat(Stream.of(command.name()), command.shortNames().stream())
                .toList();
        for (String word : words) {
            if (byWord.containsKey(word) && (!ONCE_FREE.contains(word) || displaced.containsKey(word))) {
                throw new Refusal("there is a command '" + word + "' already; choose another name");
            }
        }
        words.forEach(
                word -> Optional.ofNullable(byWord.put(word, command)).ifPresent(own -> displaced.put(word, own)));
        groups.computeIfAbsent(group, key -> new ArrayList<>()).add(command);
    }

    public void addAll(String group, List<Command> commands) {
        commands.forEach(it -> add(group, it));
    }

    void remove(Command command) {
        byWord.values().removeIf(command::equals);
        displaced.entrySet().removeIf(it -> byWord.putIfAbsent(it.getKey(), it.getValue()) == null);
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
