package io.rtdebug.console.source;

import java.util.ArrayList;
import java.util.List;

/** Splits Java text into tokens. Unlike a compiler's scanner, it takes any text, however broken or unfinished. */
public final class JavaLexer {
    private static final List<String> PAIRS = List.of("->", "::", "&&", "||", "++", "--");

    private final String text;
    private int at;

    private JavaLexer(String text) {
        this.text = text;
    }

    public static List<Token> withComments(String text) {
        JavaLexer lexer = new JavaLexer(text);
        List<Token> tokens = new ArrayList<>();
        while (lexer.at < text.length()) {
            if (Character.isWhitespace(text.charAt(lexer.at))) {
                lexer.at++;
            } else {
                tokens.add(lexer.next());
            }
        }
        return tokens;
    }

    /** Returns the tokens without comments. A comment that is never closed is kept. */
    public static List<Token> tokens(String text) {
        List<Token> tokens = new ArrayList<>();
        for (Token token : withComments(text)) {
            if (token.kind() != Token.Kind.COMMENT || !token.closed()) {
                tokens.add(token);
            }
        }
        return tokens;
    }

    /**
     * Returns the index of the opening bracket that matches the closing bracket at {@code index}, or a negative number
     * if there is none.
     */
    public static int opening(List<Token> tokens, int index) {
        int depth = 0;
        for (int i = index; i >= 0; i--) {
            depth += tokens.get(i).closes() ? 1 : tokens.get(i).opens() ? -1 : 0;
            if (depth == 0) {
                return i;
            }
        }
        return -1;
    }

    private Token next() {
        int start = at;
        char c = text.charAt(at);
        if (text.startsWith("//", at)) {
            int end = text.indexOf('\n', at);
            return token(Token.Kind.COMMENT, end < 0 ? text.length() : end, true);
        }
        if (text.startsWith("/*", at)) {
            int end = text.indexOf("*/", at + 2);
            return token(Token.Kind.COMMENT, end < 0 ? text.length() : end + 2, end >= 0);
        }
        if (text.startsWith("\"\"\"", at)) {
            return quoted(Token.Kind.TEXT_BLOCK, "\"\"\"");
        }
        if (c == '"' || c == '\'') {
            return quoted(c == '"' ? Token.Kind.STRING : Token.Kind.CHARACTER, String.valueOf(c));
        }
        boolean number = Character.isDigit(c);
        if (number || Character.isJavaIdentifierStart(text.codePointAt(at))) {
            int end = start;
            while (end < text.length()
                    && (Character.isJavaIdentifierPart(text.codePointAt(end)) || (number && text.charAt(end) == '.'))) {
                end += Character.charCount(text.codePointAt(end));
            }
            return token(number ? Token.Kind.NUMBER : Token.Kind.WORD, end, true);
        }
        boolean pair = at + 1 < text.length() && PAIRS.contains(text.substring(at, at + 2));
        return token(Token.Kind.SYMBOL, at + (pair ? 2 : 1), true);
    }

    private Token quoted(Token.Kind kind, String quote) {
        for (int i = at + quote.length(); i < text.length(); i++) {
            if (text.startsWith(quote, i)) {
                return token(kind, i + quote.length(), true);
            }
            if (text.charAt(i) == '\n' && kind != Token.Kind.TEXT_BLOCK) {
                return token(kind, i, false);
            }
            i += text.charAt(i) == '\\' ? 1 : 0;
        }
        return token(kind, text.length(), false);
    }

    private Token token(Token.Kind kind, int end, boolean closed) {
        Token token = new Token(kind, text.substring(at, end), at, closed);
        at = end;
        return token;
    }
}
