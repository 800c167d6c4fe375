package io.rtdebug.console.eval.syntax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InputParserTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "Map<String, List<int[]>> m = new HashMap<>(Map.of(\"a\", List.of(new int[] {1, 2})));",
                "items.stream().filter((Item i) -> i.price > 5 && !i.sold).sorted((a, b) -> a.compareTo(b)).map(Item::name)",
                "record P<T extends Comparable<T>>(T x, int y) implements Runnable { public void run() {} }",
                "sealed interface S permits A, B { default int f() { return 1; } }",
                "@SuppressWarnings({\"a\"}) static <T> List<? super T> f(final T[] a) throws Exception { return null; }",
                "try (var a = open()) { f(); } catch (A | B e) { throw e; } finally { do { i--; } while (i > 0); }",
                "int r = switch (o) { case 1, 2 -> { yield 3; } default -> throw new Error(); };",
                "if (a instanceof String s) b = c ? d : e; else synchronized (q) { }",
                "import static java.util.Map.*;"
            })
    void noBeginningOfValidInputIsUnfixable(String input) {
        assertThat(InputParser.parse(input)).hasSize(1);
        assertThat(JavaLexer.tokens(input).stream().map(Token::end).map(end -> input.substring(0, end)))
                .noneMatch(InputParserTest::isUnfixable);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"1 +", "1 + // more", "f(a,", "if (done)", "items.", "\"\"\"\ntext", "/* open", "int f() {"})
    void asksForMore(String input) {
        assertThatThrownBy(() -> InputParser.parse(input))
                .isInstanceOfSatisfying(
                        InputError.class,
                        error -> assertThat(error.isUnfinished()).isTrue());
    }

    @ParameterizedTest
    @ValueSource(strings = {"1 +* (", "f(a]", "}; x = {", "\"open", "int 3 = {", "f(a b c,", "else {"})
    void refusesAtOnceWhatNoLineCanMend(String input) {
        assertThat(isUnfixable(input)).isTrue();
    }

    private static boolean isUnfixable(String input) {
        try {
            InputParser.parse(input);
            return false;
        } catch (InputError error) {
            return !error.isUnfinished();
        }
    }
}
