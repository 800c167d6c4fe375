package io.rtdebug.console.source;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds the declarations in a source file and their Javadoc, from the file's tokens alone. */
public final class SourceDeclarations {
    private final String text;
    private final List<Token> tokens;
    private final List<Token> comments;

    public SourceDeclarations(SourceFile file) {
        text = file.text();
        tokens = JavaLexer.tokens(text);
        comments = JavaLexer.withComments(text).stream()
                .filter(it -> it.kind() == Token.Kind.COMMENT)
                .toList();
    }

    /** Returns the range of lines of each method or constructor that has this name. */
    public List<SourceOutline.Lines> methods(String name) {
        return IntStream.range(1, tokens.size() - 1)
                .filter(i -> is(i, name) && is(i + 1, "(") && followsAType(i))
                .mapToObj(i -> new SourceOutline.Lines(
                        line(tokens.get(start(i)).start()),
                        line(tokens.get(end(i)).start())))
                .toList();
    }

    /** Returns the names of the file's methods. */
    public List<String> methodNames() {
        return IntStream.range(1, tokens.size() - 1)
                .filter(i -> tokens.get(i).isIdentifier() && is(i + 1, "(") && followsAType(i))
                .mapToObj(i -> tokens.get(i).text())
                .toList();
    }

    /** Returns the header and the Javadoc of each type that has this name. */
    public List<String> docsOfType(String name) {
        return types(name)
                .mapToObj(i -> (header(i) + "\n" + javadoc(i)).stripTrailing())
                .toList();
    }

    /**
     * Returns the header and the Javadoc of each member called {@code name} in the type called {@code type}. Members
     * without Javadoc are left out.
     */
    public List<String> docsOfMember(String type, String name) {
        List<String> docs = new ArrayList<>();
        types(type).limit(1).forEach(declaration -> {
            int depth = 0;
            int last = end(declaration);
            for (int i = declaration; i < last; i++) {
                depth += tokens.get(i).opens() ? 1 : tokens.get(i).closes() ? -1 : 0;
                if (depth == 1
                        && is(i, name)
                        && (followsAType(i) || is(i - 1, ",", "{"))
                        && !javadoc(i).isEmpty()) {
                    docs.add(header(i) + "\n" + javadoc(i));
                }
            }
        });
        return docs;
    }

    private IntStream types(String name) {
        return IntStream.range(1, tokens.size())
                .filter(i -> is(i, name) && is(i - 1, "class", "interface", "enum", "record"));
    }

    private boolean followsAType(int index) {
        Token before = tokens.get(index - 1);
        // A ">" may end a generic type, or be part of an expression such as "return list.<String>get(" or
        // "x = a > max(b)". The statement counts as an expression if it starts with "return", or has a "=" or a "("
        // before the name. An annotation may contain those two signs, so they prove nothing in a statement that starts
        // with an annotation.
        boolean closesGenerics = before.is(">")
                && !is(start(index), "return")
                && IntStream.range(start(index), index).noneMatch(i -> is(i, "=", "(") && !is(start(index), "@"));
        return before.is("]")
                || closesGenerics
                || (before.kind() == Token.Kind.WORD
                        && !before.is("return", "new", "throw", "else", "assert", "case", "yield", "do", "record"));
    }

    private int start(int index) {
        int first = index;
        while (first > 0 && !is(first - 1, ";", "{", "}") && !(first == index && is(first - 1, ","))) {
            first = is(first - 1, ")") ? Math.max(JavaLexer.opening(tokens, first - 1), 0) : first - 1;
        }
        return first;
    }

    private int end(int index) {
        int depth = 0;
        for (int i = index; i < tokens.size(); i++) {
            depth += tokens.get(i).opens() ? 1 : tokens.get(i).closes() ? -1 : 0;
            if (depth <= 0 && is(i, ";", "}")) {
                return i;
            }
        }
        return tokens.size() - 1;
    }

    private String header(int index) {
        int last = index;
        while (last < tokens.size() - 1 && !is(last + 1, "{", ";", "=")) {
            last++;
        }
        return text.substring(tokens.get(start(index)).start(), tokens.get(last).end())
                .replaceAll("\\s+", " ");
    }

    private String javadoc(int index) {
        int first = start(index);
        int from = first == 0 ? 0 : tokens.get(first - 1).end();
        return comments.stream()
                .filter(it ->
                        it.start() >= from && it.end() <= tokens.get(first).start())
                .map(Token::text)
                .filter(it -> it.startsWith("/**") || it.startsWith("///"))
                .map(SourceDeclarations::plain)
                .collect(Collectors.joining("\n"));
    }

    private static String plain(String comment) {
        return comment.replaceAll("^/\\*\\*|\\*/$", "")
                .replaceAll("(?m)^[ \\t]*(\\*|///)? ?", "")
                .replaceAll("(?i)</?(p|pre|ul|ol|b|i|em|strong|code|blockquote|a)(\\s[^>]*)?>|</li>", "")
                .replace("<li>", "- ")
                .replaceAll("\\{@\\w+\\s+#?((?:[^{}]|\\{[^{}]*})*+)}", "$1")
                .replace("&lt;", "<")
                .replace("&gt;", ">")
                .replace("&nbsp;", " ")
                .replace("&amp;", "&")
                .strip()
                .indent(2)
                .stripTrailing();
    }

    private boolean is(int index, String... anyOf) {
        return index >= 0 && index < tokens.size() && tokens.get(index).is(anyOf);
    }

    private int line(int offset) {
        return 1 + (int) text.chars().limit(offset).filter(c -> c == '\n').count();
    }
}
