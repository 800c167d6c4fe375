package io.rtdebug.console.complete;

import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.util.List;

/** The text before the cursor, as tokens. */
final class TypedText {
    final String input;
    final List<Token> tokens;

    TypedText(String input) {
        this.input = input;
        this.tokens = JavaLexer.tokens(input);
    }

    boolean is(int at, String... anyOf) {
        return at >= 0 && at < tokens.size() && tokens.get(at).is(anyOf);
    }

    boolean endsInComment() {
        List<Token> all = JavaLexer.withComments(input);
        Token last = all.isEmpty() ? null : all.get(all.size() - 1);
        return last != null
                && last.kind() == Token.Kind.COMMENT
                && last.end() == input.length()
                && !(last.text().startsWith("/*") && last.closed());
    }

    /** Returns whether the last statement is an import. */
    boolean isImport() {
        int first = tokens.size();
        while (first > 0 && !is(first - 1, ";")) {
            first--;
        }
        return is(first, "import");
    }

    /**
     * Returns the index of the dot or {@code ::} token that is at index {@code before}, or that precedes the type
     * arguments which end there, as in {@code List.<String>}. Returns {@code before} if there is no such token.
     */
    int selector(int before) {
        int at = before;
        for (int depth = 0; at >= 0 && (depth > 0 || (at == before && is(at, ">"))); at--) {
            depth += is(at, ">") ? 1 : is(at, "<") ? -1 : 0;
        }
        return is(at, ".", "::") ? at : before;
    }

    /**
     * Returns the index of the {@code case} keyword if a case label is expected after the token at index
     * {@code before}, and -1 otherwise.
     */
    int caseLabel(int before) {
        int at = before;
        while (is(at, ",") && at > 0 && tokens.get(at - 1).isIdentifier()) {
            at -= 2;
        }
        return is(at, "case") ? at : -1;
    }

    /**
     * Returns the text of the chain of names, calls and array accesses that ends just before the token at index
     * {@code dot}.
     */
    String receiver(int dot) {
        return input.substring(
                tokens.get(receiverStart(dot)).start(), tokens.get(dot).start());
    }

    private int receiverStart(int dot) {
        int first = dot;
        while (first > 0) {
            int previous = first - 1;
            if (is(previous, ")", "]") && (first == dot || is(first, ".", "["))) {
                previous = Math.max(JavaLexer.opening(tokens, previous), 0);
            } else if (!is(previous, ".", "new")
                    && (tokens.get(previous).kind() == Token.Kind.SYMBOL
                            || !(first == dot || is(first, ".", "(", "["))
                            || is(previous, "return", "throw", "if", "while"))) {
                break;
            }
            first = previous;
        }
        return first;
    }
}
