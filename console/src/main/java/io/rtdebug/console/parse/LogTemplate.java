package io.rtdebug.console.parse;

import io.rtdebug.console.error.Refusal;
import java.util.ArrayList;
import java.util.List;

/**
 * The message of a {@code log} breakpoint, split at each embedded {@code {expr}}. A backslash before a brace, or before
 * the word {@code if}, makes that brace or word plain text. An unescaped {@code if} would start the breakpoint's
 * condition.
 *
 * @param texts the literal texts before, between and after the expressions; there is one more text than there are
 *     expressions
 */
public record LogTemplate(List<String> texts, List<String> expressions) {
    public static LogTemplate parse(String template) {
        List<String> texts = new ArrayList<>();
        List<String> expressions = new ArrayList<>();
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < template.length(); i++) {
            char c = template.charAt(i);
            if (c == '\\' && isEscapable(template, i + 1)) {
                text.append(template.charAt(++i));
            } else if (c == '{') {
                int close = closingBrace(template, i);
                String expression = template.substring(i + 1, close);
                if (expression.isBlank()) {
                    throw new Refusal("the log has an empty {}; put an expression in it, or write \\{ for a brace");
                }
                texts.add(text.toString());
                text.setLength(0);
                expressions.add(expression);
                i = close;
            } else {
                text.append(c);
            }
        }
        texts.add(text.toString());
        return new LogTemplate(texts, expressions);
    }

    private static boolean isEscapable(String template, int at) {
        return template.startsWith("{", at) || template.startsWith("}", at) || template.startsWith("if", at);
    }

    /**
     * Returns the index of the brace that closes the brace at {@code open}. Braces in Java literals and in nested
     * blocks are skipped.
     */
    static int closingBrace(String text, int open) {
        int depth = 0;
        char quote = 0;
        for (int i = open; i < text.length(); i++) {
            char c = text.charAt(i);
            if (quote != 0) {
                if (c == '\\') {
                    i++;
                } else if (c == quote) {
                    quote = 0;
                }
            } else if (c == '"' || c == '\'') {
                quote = c;
            } else if (c == '{') {
                depth++;
            } else if (c == '}' && --depth == 0) {
                return i;
            }
        }
        throw new Refusal("'" + text.substring(open) + "' is never closed; add }, or write \\{ for a brace");
    }
}
