package io.rtdebug.console.render;

import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.util.Arrays;
import java.util.stream.Collectors;

/** Colours Java text. */
public final class Highlighter {
    private Highlighter() {}

    /**
     * Returns Java text with colour codes added. Colours end at each line break, so that any line can be shown alone.
     * The text's control characters must already be escaped.
     */
    public static String java(String text, boolean colour) {
        if (!colour) {
            return text;
        }
        StringBuilder out = new StringBuilder();
        int at = 0;
        for (Token token : JavaLexer.withComments(text)) {
            Style style = styleOf(token);
            out.append(text, at, token.start());
            out.append(Arrays.stream(token.text().split("\n", -1))
                    .map(it -> style.paint(it, true))
                    .collect(Collectors.joining("\n")));
            at = token.end();
        }
        return out.append(text, at, text.length()).toString();
    }

    private static Style styleOf(Token token) {
        return switch (token.kind()) {
            case WORD -> token.isIdentifier() ? Style.PLAIN : Style.KEYWORD;
            case NUMBER -> Style.NUMBER;
            case STRING, CHARACTER, TEXT_BLOCK -> Style.STRING;
            case COMMENT -> Style.FAINT;
            case SYMBOL -> Style.PLAIN;
        };
    }
}
