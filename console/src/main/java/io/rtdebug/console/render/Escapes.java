package io.rtdebug.console.render;

/** Escapes control characters, so that the program's data cannot send commands to the terminal. */
public final class Escapes {
    private Escapes() {}

    /** Returns the text with every control character escaped, except line breaks and tabs. */
    public static String text(String text) {
        return escape(text, "\n\t", "");
    }

    /** Returns the text with every control character escaped, including line breaks, so that it takes one line. */
    public static String line(String text) {
        return escape(text, "", "");
    }

    /** Returns the text as a Java literal between the given quotes. */
    public static String literal(String text, char quote) {
        return quote + escape(text, "", "\\" + quote) + quote;
    }

    private static String escape(String text, String kept, String backslashed) {
        StringBuilder out = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i += Character.charCount(text.codePointAt(i))) {
            int c = text.codePointAt(i);
            int named = "\n\t\r\b\f".indexOf(c);
            if (backslashed.indexOf(c) >= 0) {
                out.append('\\').appendCodePoint(c);
            } else if (kept.indexOf(c) >= 0 || !isInvisible(c)) {
                out.appendCodePoint(c);
            } else if (named >= 0) {
                out.append('\\').append("ntrbf".charAt(named));
            } else {
                for (char unit : Character.toChars(c)) {
                    out.append("\\u").append(Integer.toHexString(0x10000 | unit).substring(1));
                }
            }
        }
        return out.toString();
    }

    // Format characters are escaped because some of them reverse the direction of text. The zero-width joiner (U+200D)
    // is kept, as it is part of many emoji.
    private static boolean isInvisible(int c) {
        int type = Character.getType(c);
        return type == Character.CONTROL
                || type == Character.SURROGATE
                || type == Character.LINE_SEPARATOR
                || type == Character.PARAGRAPH_SEPARATOR
                || (type == Character.FORMAT && c != 0x200D);
    }
}
