package io.rtdebug.console.command;

import io.rtdebug.console.render.Limits;
import java.util.EnumMap;
import java.util.Map;

/** What {@code set} changes. */
public final class Settings {
    private final Map<Key, Integer> values = new EnumMap<>(Key.class);

    /** A number, or a switch kept as 0 or 1. */
    public enum Key {
        DEPTH("depth", 4, false, "levels of a value to show; 0 for all"),
        ELEMENTS("elements", 100, false, "elements of each array, collection or map to show; 0 for all"),
        STRING_LENGTH("stringLength", 2000, false, "characters of each string to show; 0 for all"),
        COMPACT("compact", 1, true, "whether p and x keep on one line what fits"),
        COLOR("color", 1, true, "whether to use colour on a terminal that has it"),
        LIST_SIZE("listSize", 10, false, "lines that list shows at a time");

        final String word;
        final int initial;
        final boolean isSwitch;
        final String meaning;

        Key(String word, int initial, boolean isSwitch, String meaning) {
            this.word = word;
            this.initial = initial;
            this.isSwitch = isSwitch;
            this.meaning = meaning;
        }
    }

    public synchronized int get(Key key) {
        return values.getOrDefault(key, key.initial);
    }

    public boolean isOn(Key key) {
        return get(key) != 0;
    }

    Limits limits() {
        return new Limits(get(Key.DEPTH), get(Key.ELEMENTS), get(Key.STRING_LENGTH));
    }
}
