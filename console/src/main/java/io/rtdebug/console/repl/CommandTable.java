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

/** Holds every command, by group. Help, completion and the reference page are all generated from this table. */
public final class CommandTable {
    /**
     * The names of built-in commands that an earlier release did not have. An existing plugin may already use such a
     * name for its own command, which then takes the name over from the built-in command.
     */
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
            "present",
            "rerun");

    /** The built-in commands whose names a plugin has taken over, by name. */
    private final Map<String, Command> displaced = new HashMap<>();

    private final Map<String, List<Command>> groups = new LinkedHashMap<>();
    private final Map<String, Command> byWord = new HashMap<>();

    /**
     * Adds a command to a group.
     *
     * @throws Refusal if its name or one of its short names is taken
     */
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

    /**
     * Returns the command that has this name or short name.
     *
     * @throws Refusal if there is no such command; the message suggests the closest name
     */
    public Command require(String word) {
        Command command = find(word);
        if (command == null) {
            throw new Refusal("there is no command '" + word + "'; did you mean '" + Spelling.nearest(word, names())
                    + "'? 'help all' lists them");
        }
        return command;
    }

    public Map<String, List<Command>> groups() {
        return groups;
    }

    /** Returns the commands' full names, without their short names. */
    public List<String> names() {
        return groups.values().stream().flatMap(List::stream).map(Command::name).toList();
    }
}
