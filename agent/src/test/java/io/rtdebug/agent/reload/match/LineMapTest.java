package io.rtdebug.agent.reload.match;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.agent.support.Samples;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LineMapTest {
    private static final String BEFORE = """
            class Sample {
                int first(int n) {
                    int kept = n + 1; // @kept
                    int edited = kept * 2; // @edited
                    System.gc(); // @removed
                    kept++;
                    return kept + edited; // @first
                }
                int second(int kept, int edited) {
                    return kept + edited; // @second
                }
            }
            """;

    private static final String AFTER = """
            class Sample {
                int second(int kept, int edited) {
                    return kept + edited; // @second
                }

                int first(long wide, int n) {
                    int kept = n + 1; // @kept
                    System.out.println(wide);
                    int edited = kept * 3; // @edited
                    kept++;
                    return kept + edited; // @first
                }
            }
            """;

    private static LineMap map(Path folder, String after) {
        return new LineMap(
                Samples.classes(folder, BEFORE).values(),
                Samples.classes(folder, after).values());
    }

    @Test
    void followsStatementsThroughMovesAndEdits(@TempDir Path folder) {
        LineMap lines = map(folder, AFTER);
        for (String mark : List.of("kept", "edited", "first", "second")) {
            assertThat(lines.of(Samples.line(BEFORE, mark))).as(mark).hasValue(Samples.line(AFTER, mark));
        }
    }

    @Test
    void hasNoLineForAStatementThatIsGone(@TempDir Path folder) {
        assertThat(map(folder, AFTER).of(Samples.line(BEFORE, "removed"))).isEmpty();
    }
}
