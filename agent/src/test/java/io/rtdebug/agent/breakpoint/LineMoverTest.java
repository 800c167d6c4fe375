package io.rtdebug.agent.breakpoint;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.agent.support.Samples;
import io.rtdebug.console.source.SourceOutline;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LineMoverTest {
    private static final String SOURCE = """
            class Sample {
                /**
                 * Without the source, a header counts only if it is well clear of the code above.
                 */
                int first(int a) { // @header
                    int b = a + 1; // @start
                    // @comment
                    int c; // @declaration
                    c = b * 2; // @next
                    return c;
                }



                // @between



                class Inner {
                    int second() {
                        int x = 1;
                        // @nested
                        return x; // @nestedNext
                    }
                }
            } // @end
            """;

    private static LineMover mover;

    @BeforeAll
    static void compile(@TempDir Path folder) {
        ClassLoader loader = Samples.compile(folder, SOURCE);
        mover = new LineMover(Samples.code(loader, "Sample"), loader);
    }

    @ParameterizedTest(name = "{0} to {1}")
    @CsvSource({
        "start, start",
        "header, start",
        "comment, next",
        "declaration, next",
        "nested, nestedNext",
        "between,",
        "end,"
    })
    void movesWithinAMethodWithOrWithoutTheSource(String from, String to) {
        int expected = to == null ? LineMover.NONE : Samples.line(SOURCE, to);
        assertThat(mover.move(Samples.line(SOURCE, from), new SourceOutline(SOURCE)))
                .isEqualTo(expected);
        assertThat(mover.move(Samples.line(SOURCE, from), null)).isEqualTo(expected);
    }

    @Test
    void aLineOfAnotherTopLevelClassStaysWhereItIs(@TempDir Path folder) {
        String source =
                "class Sample {\n int twice(int n) { return n * 2; } }\ninterface Step {\n Runnable NEXT = () -> {}; }";
        ClassLoader loader = Samples.compile(folder, source);
        LineMover inStep = new LineMover(Samples.code(loader, "Step"), loader);
        assertThat(inStep.move(2, new SourceOutline(source))).isEqualTo(LineMover.NONE);
        assertThat(inStep.move(2, null)).isEqualTo(LineMover.NONE);
    }

    @ParameterizedTest
    @CsvSource({"comment, true", "between, true", "start, false", "end, false"})
    void aGapHasCodeOnBothSides(String mark, boolean isGap) {
        assertThat(mover.isGap(Samples.line(SOURCE, mark))).isEqualTo(isGap);
    }
}
