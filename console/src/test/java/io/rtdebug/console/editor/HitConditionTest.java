package io.rtdebug.console.editor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.rtdebug.console.error.Refusal;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class HitConditionTest {
    private static List<Long> hits(String text) {
        return LongStream.rangeClosed(1, 6)
                .filter(HitCondition.parse(text))
                .boxed()
                .toList();
    }

    @Test
    void eachFormPicksItsHits() {
        assertThat(hits("3")).containsExactly(3L).isEqualTo(hits("== 3"));
        assertThat(hits(">4")).containsExactly(5L, 6L).isEqualTo(hits(" >= 5 "));
        assertThat(hits("% 3")).containsExactly(3L, 6L);
        assertThat(hits("")).hasSize(6);
    }

    @Test
    void anythingElseIsRefused() {
        for (String text : List.of("often", "% 0", "-1", "> x")) {
            assertThatThrownBy(() -> HitCondition.parse(text))
                    .isInstanceOf(Refusal.class)
                    .hasMessageContaining(text);
        }
    }
}
