package io.rtdebug.console.repl;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The user's aliases and hooks. A hook is an input line that runs automatically. Both maps are modifiable.
 *
 * @param aliases the text that each alias stands for
 * @param hooks under the key {@code before}, the lines to run before each prompt; under {@code after}, the lines to run
 *     when the user leaves a stop
 */
public record Shortcuts(Map<String, String> aliases, Map<String, List<String>> hooks) {
    public Shortcuts() {
        this(new TreeMap<>(), new TreeMap<>(Map.of("before", new ArrayList<>(), "after", new ArrayList<>())));
    }
}
