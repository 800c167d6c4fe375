package io.rtdebug.console.parse;

import io.rtdebug.console.error.Refusal;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Reads the kinds of argument that several commands take. */
public final class Arguments {
    private Arguments() {}

    public static boolean isNumber(String text) {
        return text.matches("\\d{1,9}");
    }

    /**
     * Parses a whole number.
     *
     * @param what describes the number in an error message, such as "a breakpoint's number"
     */
    public static int number(String text, String what) {
        if (!isNumber(text)) {
            throw new Refusal(
                    text.isEmpty() ? what + " is missing" : "'" + text + "' is not " + what + "; write a whole number");
        }
        return Integer.parseInt(text);
    }

    public static String required(String text, String usage) {
        if (text.isEmpty()) {
            throw new Refusal("something is missing; write " + usage);
        }
        return text;
    }

    /** Parses a file name, which may be quoted or start with {@code ~/}. */
    public static Path path(String text, String usage) {
        String name = required(text, usage).replaceFirst("^([\"'])(.*)\\1$", "$2");
        try {
            return Path.of(name.startsWith("~/") ? System.getProperty("user.home") + name.substring(1) : name);
        } catch (InvalidPathException e) {
            throw new Refusal("'" + text + "' is not a file's name: " + e.getReason());
        }
    }

    /** Returns a list of two strings: the first word, and the rest of the text. */
    public static List<String> split(String text) {
        String[] parts = text.strip().split("\\s+", 2);
        return List.of(parts[0], parts.length > 1 ? parts[1] : "");
    }

    /**
     * Returns a filter that accepts the names in which REGEX is found or, for {@code !REGEX}, is not found. An empty
     * REGEX accepts every name.
     */
    public static Predicate<String> filter(String regex) {
        return regex.startsWith("!")
                ? pattern(regex.substring(1)).asPredicate().negate()
                : pattern(regex).asPredicate();
    }

    public static Pattern pattern(String regex) {
        try {
            return Pattern.compile(regex);
        } catch (PatternSyntaxException e) {
            throw new Refusal("'" + regex + "' is not a regular expression: " + e.getDescription()
                    + "; put \\ before a character to mean it as it is");
        }
    }
}
