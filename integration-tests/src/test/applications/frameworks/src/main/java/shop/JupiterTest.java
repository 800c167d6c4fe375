package shop;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JupiterTest {
    @TestFactory
    Stream<DynamicTest> dynamic() {
        int stamps = 2;
        return Stream.of(
                dynamicTest("two stamps cost 170", () -> {
                    assertEquals(170, Postage.cost(stamps)); // @dynamic
                }),
                dynamicTest("no stamps are free", () -> assertEquals(0, Postage.cost(0))),
                dynamicTest("a negative number is refused", () -> {
                    assertThrows(IllegalArgumentException.class, () -> Postage.cost(-1));
                }),
                dynamicTest("free stamps cost nothing", () -> {
                    assumeTrue(Postage.stamp == 0);
                    assertEquals(0, Postage.cost(stamps));
                }));
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "3, 255"})
    void parameterized(int stamps, int expected) {
        assertEquals(expected, Postage.cost(stamps)); // @parameterized
    }

    @RepeatedTest(2)
    void repeated() {
        int stamps = 2;
        assertEquals(170, Postage.cost(stamps)); // @repeated
    }

    @PriceCheck
    void composed() {
        int stamps = 2;
        assertEquals(170, Postage.cost(stamps)); // @composed
    }

    @Test
    void grouped() {
        int one = Postage.cost(1);
        assertAll( // @all
                () -> assertEquals(85, one), // @first
                () -> assertEquals(340, Postage.cost(4))); // @second
    }

    @Test
    void noStampsAreFree() {
        assertEquals(0, Postage.cost(0));
    }

    @Test
    void aNegativeNumberIsRefused() {
        assertThrows(IllegalArgumentException.class, () -> Postage.cost(-1));
    }

    @Test
    void freeStampsCostNothing() {
        assumeTrue(Postage.stamp == 0);
        assertEquals(0, Postage.cost(2));
    }

    @Nested
    @DisplayName("A parcel")
    class Parcel {
        private final int stamps = 5;

        @Test
        @DisplayName("takes five stamps, which cost 425")
        void nested() {
            assertEquals(425, Postage.cost(stamps)); // @nested
        }
    }
}
