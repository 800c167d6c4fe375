package io.rtdebug.console.source;

import java.util.ArrayList;
import java.util.List;

/**
 * Finds a source file's imports, and the extent of its statements and methods, from its tokens and without a compiler.
 */
public final class SourceOutline {
    private static final int LONGEST_STATEMENT = 12;

    private final List<Token> tokens;
    private final int[] lines;

    public SourceOutline(String text) {
        tokens = JavaLexer.tokens(text);
        lines = new int[tokens.size()];
        int line = 1;
        int at = 0;
        for (int i = 0; i < lines.length; i++) {
            for (; at < tokens.get(i).start(); at++) {
                line += text.charAt(at) == '\n' ? 1 : 0;
            }
            lines[i] = line;
        }
    }

    /** Lines from {@code first} to {@code last}, both included. */
    public record Lines(int first, int last) {
        public boolean contains(int line) {
            return first <= line && line <= last;
        }
    }

    public String packageName() {
        List<String> names = declarations("package");
        return names.isEmpty() ? "" : names.get(0);
    }

    /**
     * Returns the imports as they are written after {@code import}: {@code a.B}, {@code a.*}, {@code static a.B.c} or
     * {@code module a}.
     */
    public List<String> imports() {
        return declarations("import");
    }

    private List<String> declarations(String keyword) {
        List<String> found = new ArrayList<>();
        for (int i = 0; i < tokens.size(); i++) {
            if (tokens.get(i).is(keyword)) {
                StringBuilder name = new StringBuilder();
                int line = lines[i];
                // In Kotlin and Scala, a package or import declaration ends at the end of the line, with no semicolon.
                while (++i < tokens.size() && !tokens.get(i).is(";")) {
                    boolean twoWords = tokens.get(i).kind() == Token.Kind.WORD
                            && tokens.get(i - 1).kind() == Token.Kind.WORD;
                    if (twoWords && lines[i] > line && name.indexOf(".") > 0) {
                        i--;
                        break;
                    }
                    name.append(twoWords && !name.isEmpty() ? " " : "")
                            .append(tokens.get(i).text());
                }
                found.add(name.toString());
            }
        }
        return found;
    }

    /**
     * Returns the lines of the statement at the given line. For a statement with a body, such as {@code if}, it returns
     * only the lines of the header.
     */
    public Lines statementAt(int line) {
        int index = firstTokenFrom(line);
        if (index == tokens.size() || lines[index] != line) {
            return new Lines(line, line);
        }
        int first = index;
        while (first > 0 && !tokens.get(first).is("}") && !endsStatement(first - 1)) {
            first--;
        }
        int last = firstTokenFrom(line + 1) - 1;
        while (last < tokens.size() - 1 && !endsStatement(last)) {
            last++;
        }
        return lines[last] - lines[first] < LONGEST_STATEMENT
                ? new Lines(lines[first], lines[last])
                : new Lines(line, line);
    }

    private boolean endsStatement(int index) {
        Token token = tokens.get(index);
        if (token.is(")")) {
            int open = JavaLexer.opening(tokens, index);
            return open > 0 && tokens.get(open - 1).is("if", "for", "while") && !isAt(index + 1, "{", ";");
        }
        if (token.is(":")) {
            int first = firstTokenFrom(lines[index]);
            return isAt(first, "case", "default");
        }
        return token.is(";", "{", "}") || (token.is("else", "do") && !isAt(index + 1, "{", "if"));
    }

    /**
     * Returns whether two lines belong to the same method. The method's header counts as part of the method.
     *
     * @param line the number of a line that has no executable code
     * @param code the number of a later line that has executable code
     */
    public boolean inOneMethod(int line, int code) {
        int from = firstTokenFrom(line);
        int to = firstTokenFrom(code);
        int body = outermostBody(from);
        if (body >= 0) {
            return isDirectlyIn(body, to);
        }
        boolean hasTokens = from < tokens.size() && lines[from] == line;
        for (int i = from; hasTokens && i < tokens.size() && !isAt(i, ";", "}"); i++) {
            if (isAt(i, "{")) {
                return !isClassBody(i) && isDirectlyIn(i, to);
            }
        }
        return false;
    }

    /**
     * Returns whether the line that starts with the token at index {@code token} is code of the method whose body opens
     * at index {@code body}, rather than of a class declared inside that method.
     */
    private boolean isDirectlyIn(int body, int token) {
        int word = token;
        while (isAt(word, "final", "abstract", "static")) {
            word++;
        }
        boolean declaresClass = isAt(word, "class", "enum")
                || (isAt(word, "record") && tokens.get(word + 1).isIdentifier());
        return token <= body || (closing(body) >= token && !declaresClass && outermostBody(token) == body);
    }

    /**
     * Returns whether the method around the given line seems to declare a variable with the given name, on or above
     * that line.
     */
    public boolean mayDeclare(String name, int line) {
        int end = Math.min(firstTokenFrom(line + 1), tokens.size());
        int body = outermostBody(firstTokenFrom(line));
        for (int i = body + 1; body >= 0 && i < end; i++) {
            boolean followsAType = isAt(i - 1, ",", "]")
                    || tokens.get(i - 1).text().endsWith(">")
                    || (tokens.get(i - 1).kind() == Token.Kind.WORD && !isAt(i - 1, "return", "else"));
            if (isAt(i, name) && followsAType && isAt(i + 1, "=", ";", ",", "[")) {
                return true;
            }
        }
        return false;
    }

    // Finds the method body that contains the token at the given index, looking only within the innermost class around
    // that token. Returns the index of the body's opening brace, or a negative number if the token is in no method body
    // of that class.
    private int outermostBody(int index) {
        int body = -1;
        int depth = 0;
        for (int i = Math.min(index, tokens.size()) - 1; i >= 0; i--) {
            depth += isAt(i, "}") ? 1 : isAt(i, "{") ? -1 : 0;
            if (depth < 0) {
                if (isClassBody(i)) {
                    break;
                }
                body = i;
                depth = 0;
            }
        }
        return body;
    }

    private boolean isClassBody(int brace) {
        for (int i = brace - 1; i >= 0 && !isAt(i, ";", "{", "}", "->", "(", "="); i--) {
            if (isAt(i, ")")) {
                i = JavaLexer.opening(tokens, i);
            } else if (isAt(i, "class", "interface", "enum", "new")
                    || (isAt(i, "record") && tokens.get(i + 1).isIdentifier())) {
                return true;
            }
        }
        return false;
    }

    private int closing(int open) {
        int depth = 0;
        for (int i = open; i < tokens.size(); i++) {
            depth += tokens.get(i).opens() ? 1 : tokens.get(i).closes() ? -1 : 0;
            if (depth == 0) {
                return i;
            }
        }
        return tokens.size() - 1;
    }

    private boolean isAt(int index, String... anyOf) {
        return index >= 0 && index < tokens.size() && tokens.get(index).is(anyOf);
    }

    private int firstTokenFrom(int line) {
        int index = 0;
        while (index < lines.length && lines[index] < line) {
            index++;
        }
        return index;
    }
}
