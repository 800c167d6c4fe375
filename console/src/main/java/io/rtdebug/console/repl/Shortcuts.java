package io.rtdebug.console.repl;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The lines that the user has set up to be run with less typing, or none. Both maps can be changed.
 *
 * @param aliases the text that each name stands for
 * @param hooks the lines to run {@code before} each prompt, and {@code after} each stop
 */
public record Shortcuts(Map<String, String> aliases, Map<String, List<String>> hooks) {
    public Shortcuts() {
        this(new TreeMap<>(), new TreeMap<>(Map.of("before", new ArrayList<>(), "after", new ArrayList<>())));
    }
}
