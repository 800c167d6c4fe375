package io.rtdebug.console.source;

import io.rtdebug.console.parse.LocationParser;
import java.util.Set;

/**
 * One token of Java text.
 *
 * @param closed false for a literal or comment that lacks its closing delimiter
 */
public record Token(Kind kind, String text, int start, boolean closed) {
    private static final Set<String> KEYWORDS = Set.of(
            ("abstract assert boolean break byte case catch char class continue default do double else enum extends "
                            + "false final finally float for if implements import instanceof int interface long "
                            + "native new null package private protected public return short static strictfp super "
                            + "switch synchronized this throw throws transient true try void volatile while const goto")
                    .split(" "));

    /** A word is an identifier or a keyword; a symbol is one character, or one of {@code -> :: && || ++ --}. */
    public enum Kind {
        WORD,
        NUMBER,
        STRING,
        CHARACTER,
        TEXT_BLOCK,
        COMMENT,
        SYMBOL
    }

    public int end() {
        return start + text.length();
    }

    public boolean is(String... anyOf) {
        for (String candidate : anyOf) {
            if (text.equals(candidate)) {
                return true;
            }
        }
        return false;
    }

    public boolean isIdentifier() {
        return kind == Kind.WORD && !KEYWORDS.contains(text);
    }

    public boolean opens() {
        return is("(", "[", "{");
    }

    public boolean closes() {
        return is(")", "]", "}");
    }

    /** Returns the closing bracket that matches this opening bracket. */
    public String closer() {
        return is("(") ? ")" : is("[") ? "]" : "}";
    }

    public static Set<String> keywords() {
        return KEYWORDS;
    }

    /** Returns whether a name, such as one from a class file, is a legal identifier in Java source. */
    public static boolean isIdentifier(String name) {
        return name.indexOf('.') < 0
                && LocationParser.isQualifiedName(name)
                && !KEYWORDS.contains(name)
                && !name.equals("_");
    }
}
