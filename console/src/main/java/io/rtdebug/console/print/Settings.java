package io.rtdebug.console.print;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Spelling;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.render.Limits;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** The console's settings, which the {@code set} command changes. */
public final class Settings {
    private static final List<String> ON = List.of("on", "true", "yes", "1");
    private static final List<String> OFF = List.of("off", "false", "no", "0");

    private final Map<Key, String> values = new ConcurrentHashMap<>();

    private final Consumer<Settings> onChange;

    public Settings(Consumer<Settings> onChange) {
        this.onChange = onChange;
    }

    /** The settings. The value of each is a number, on or off, or a word. */
    public enum Key {
        DEPTH("depth", "4", "levels of a value to show; 0 for all"),
        ELEMENTS("elements", "100", "elements of each array, collection or map to show; 0 for all"),
        STRING_LENGTH("stringLength", "2000", "characters of each string to show; 0 for all"),
        COMPACT("compact", "on", "whether p and x keep on one line what fits"),
        PAGER("pager", "on", "whether a command after a bar is paged; or a shell command to filter its output first"),
        COLOR("color", "on", "whether to use colour on a terminal that has it"),
        LIST_SIZE("listSize", "10", "lines that list shows at a time"),
        SUSPEND("suspend", "thread", "which threads a stop pauses: thread, or all at their next line of your code"),
        INHIBIT_EXIT("inhibitExit", "off", "whether there is a last prompt when the program ends");

        public final String word;
        public final String initial;
        public final String meaning;

        Key(String word, String initial, String meaning) {
            this.word = word;
            this.initial = initial;
            this.meaning = meaning;
        }
    }

    public static List<String> words() {
        return Arrays.stream(Key.values()).map(it -> it.word).toList();
    }

    public static Key key(String word) {
        return Arrays.stream(Key.values())
                .filter(it -> it.word.equalsIgnoreCase(word))
                .findFirst()
                .orElseThrow(() -> new Refusal("there is no setting '" + word + "'; did you mean '"
                        + Spelling.nearest(word, words()) + "'? 'set' lists them"));
    }

    public String text(Key key) {
        return values.getOrDefault(key, key.initial);
    }

    int get(Key key) {
        return Integer.parseInt(text(key));
    }

    public boolean isOn(Key key) {
        return !text(key).equals("off");
    }

    public void set(Key key, String value) {
        String word = value.toLowerCase(Locale.ROOT);
        if (Arguments.isNumber(key.initial)) {
            int number = Arguments.number(value, "a value of " + key.word);
            if (number == 0 && key == Key.LIST_SIZE) {
                throw new Refusal("listSize must be 1 or more");
            }
            values.put(key, String.valueOf(number));
        } else if (key == Key.SUSPEND) {
            if (!word.equals("thread") && !word.equals("all")) {
                throw new Refusal("'" + value + "' is not a value of suspend; write thread or all");
            }
            values.put(key, word);
        } else if (ON.contains(word) || OFF.contains(word)) {
            values.put(key, ON.contains(word) ? "on" : "off");
        } else if (key == Key.PAGER && !value.isEmpty()) {
            values.put(key, value);
        } else {
            throw new Refusal("'" + value + "' is not a value of " + key.word + "; write on or off");
        }
        onChange.accept(this);
    }

    public Map<String, String> changed() {
        return values.entrySet().stream().collect(Collectors.toMap(it -> it.getKey().word, Map.Entry::getValue));
    }

    Limits limits() {
        return new Limits(get(Key.DEPTH), get(Key.ELEMENTS), get(Key.STRING_LENGTH));
    }
}
