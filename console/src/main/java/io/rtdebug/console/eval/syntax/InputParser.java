package io.rtdebug.console.eval.syntax;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Splits the Java that the user typed into units: single declarations, statements or expressions. It also distinguishes
 * input that is only incomplete from input that no further line can make valid.
 */
public final class InputParser {
    public static final int MAX_LENGTH = 100_000;
    public static final int MAX_NESTING = 200;

    // Texts to append to the input, to test whether it is only incomplete. The scanner of the Eclipse compiler (ECJ)
    // looks ahead to tell a lambda's parameters or a record declaration from an expression. So it can report a valid
    // beginning as an error until it sees what follows.
    private static final List<String> CONTINUATIONS = List.of(
            "",
            " ) -> {",
            " x) -> {",
            " int x) -> {",
            " {",
            " ) {",
            " x) {",
            " int x) {",
            " () {",
            " > x) -> {",
            " -> {",
            " X {",
            " X> () {",
            " X>> () {",
            " > () {",
            " >> () {");
    private static final List<String> WRAPPERS =
            List.of(UnitParser.IN_EXPRESSION, UnitParser.IN_METHOD, UnitParser.IN_CLASS);

    private final String input;
    private final List<Token> tokens;

    private InputParser(String input) {
        this.input = input;
        this.tokens = JavaLexer.tokens(input);
    }

    /**
     * Returns the units of the input, in order.
     *
     * @throws Refusal if the input exceeds a size limit; or an {@link InputError} if it is invalid or incomplete
     */
    public static List<Unit> parse(String input) {
        if (input.length() > MAX_LENGTH) {
            throw new Refusal("the input is longer than " + MAX_LENGTH + " characters; split it");
        }
        return new InputParser(input).units();
    }

    private List<Unit> units() {
        List<Unit> units = new ArrayList<>();
        Deque<Token> open = new ArrayDeque<>();
        int start = 0;
        for (int i = 0; i < tokens.size(); i++) {
            Token token = tokens.get(i);
            track(token, open);
            boolean last = i == tokens.size() - 1;
            if (open.isEmpty()
                    && token.closed()
                    && (last || (token.is(";", "}") && !tokens.get(i + 1).is("else", "catch", "finally", ";")))) {
                Unit unit = UnitParser.parse(slice(start, token.end()), last);
                if (unit != null) {
                    units.add(unit);
                    start = last ? input.length() : token.end();
                }
            }
        }
        if (start < input.length() && !tokens.isEmpty()) {
            throw error(start);
        }
        return units;
    }

    private String slice(int start, int end) {
        return " ".repeat(start) + input.substring(start, end);
    }

    private void track(Token token, Deque<Token> open) {
        if (token.opens()) {
            open.push(token);
            if (open.size() > MAX_NESTING) {
                throw new Refusal("brackets are nested more than " + MAX_NESTING + " deep; use a variable for a part");
            }
        } else if (token.closes() && (open.isEmpty() || !token.is(open.pop().closer()))) {
            throw errorAt(token, "syntax error: this " + token.text() + " closes nothing that is open");
        } else if (!token.closed() && (token.kind() == Token.Kind.STRING || token.kind() == Token.Kind.CHARACTER)) {
            throw errorAt(
                    token,
                    "syntax error: the literal is not closed; end it with "
                            + token.text().charAt(0));
        }
    }

    private InputError error(int start) {
        Token last = tokens.get(tokens.size() - 1);
        String text = slice(start, last.closed() ? last.end() : last.start());
        boolean isImport = text.strip().startsWith("import");
        int furthest = start;
        for (String continuation : CONTINUATIONS) {
            for (String wrapper : isImport ? List.of("") : WRAPPERS) {
                StrictParser.Outcome outcome = StrictParser.parse(wrapper + text + continuation);
                int errorAt = outcome.errorAt() - wrapper.length();
                if (errorAt >= text.length()
                        && (continuation.isEmpty() || errorAt == text.length() + continuation.length())) {
                    return new InputError(
                            "syntax error: the input ends too early", input, last.end(), last.end(), true);
                }
                furthest = continuation.isEmpty() ? Math.max(furthest, errorAt) : furthest;
            }
        }
        int errorAt = furthest;
        Token culprit =
                tokens.stream().filter(it -> it.end() > errorAt).findFirst().orElse(last);
        boolean literal = culprit.kind() != Token.Kind.WORD && culprit.kind() != Token.Kind.SYMBOL;
        return errorAt(
                culprit,
                "syntax error: "
                        + (literal
                                ? "this literal is malformed or out of place"
                                : "'" + culprit.text() + "' cannot stand here"));
    }

    private InputError errorAt(Token token, String message) {
        return new InputError(message, input, token.start(), token.end());
    }
}
