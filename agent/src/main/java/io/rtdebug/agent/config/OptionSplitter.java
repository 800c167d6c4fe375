package io.rtdebug.agent.config;

import io.rtdebug.console.error.Refusal;
import java.util.ArrayList;
import java.util.List;

/** Splits {@code key=value,key=value}. A comma inside brackets or quotes belongs to the value. */
final class OptionSplitter {
    private OptionSplitter() {}

    static List<Option> split(String text, String origin) {
        List<Option> options = new ArrayList<>();
        int start = 0;
        int depth = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '"' || c == '\'') {
                i = Math.max(i, closingQuote(text, i));
            } else if (c == '(' || c == '[' || c == '{') {
                depth++;
            } else if ((c == ')' || c == ']' || c == '}') && depth > 0) {
                depth--;
            } else if (c == ',' && depth == 0) {
                add(options, text.substring(start, i), origin);
                start = i + 1;
            }
        }
        if (depth > 0) {
            throw new Refusal(origin + ": a bracket in '" + text.substring(start) + "' is never closed; close it");
        }
        add(options, text.substring(start), origin);
        return options;
    }

    /**
     * Returns the index of the quote that closes the one at {@code open}, or -1 if there is none, as for an apostrophe
     * in a folder's name.
     */
    static int closingQuote(String text, int open) {
        for (int i = open + 1; i < text.length(); i++) {
            if (text.charAt(i) == '\\') {
                i++;
            } else if (text.charAt(i) == text.charAt(open)) {
                return i;
            }
        }
        return -1;
    }

    private static void add(List<Option> options, String text, String origin) {
        int equals = text.indexOf('=');
        String key = equals < 0 ? text : text.substring(0, equals);
        if (key.indexOf(':') > 0 && key.indexOf('.') > 0) {
            throw new Refusal(origin + ": '" + text.strip() + "' has no key; did you mean break=" + text.strip() + "?");
        }
        if (!text.isBlank()) {
            options.add(Option.of(key, equals < 0 ? "" : text.substring(equals + 1), origin, null));
        }
    }
}
