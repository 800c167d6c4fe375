package io.rtdebug.console.render;

/**
 * The few colours that the console uses, from the terminal's own palette so that they suit the terminal's background.
 */
public enum Style {
    PLAIN(""),
    BOLD("1"),
    FAINT("2"),
    ERROR("31"),
    STRING("32"),
    CURRENT("1;33"),
    NUMBER("36"),
    KEYWORD("35");

    private final String code;

    Style(String code) {
        this.code = code;
    }

    public String paint(String text, boolean colour) {
        return colour && !code.isEmpty() && !text.isEmpty() ? "\u001B[" + code + "m" + text + "\u001B[0m" : text;
    }
}
