package io.rtdebug.agent.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.rtdebug.console.error.Refusal;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SizesTest {
    @Test
    void unitsArePowersOfTwoInEitherCase() {
        assertThat(Stream.of("65536", "64k", "64 KB", "2m", "3G").map(Sizes::recordLimit))
                .containsExactly(1L << 16, 1L << 16, 1L << 16, 2L << 20, 3L << 30);
    }

    @Test
    void whatIsNoAmountOrTooLittleIsRefused() {
        for (String text : List.of("big", "m", "1.5m", "64", "99999999999g")) {
            assertThatThrownBy(() -> Sizes.recordLimit(text))
                    .isInstanceOf(Refusal.class)
                    .hasMessageContaining("recordLimit=256m");
        }
    }
}
