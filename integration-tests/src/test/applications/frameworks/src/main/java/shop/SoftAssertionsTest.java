package shop;

import static org.assertj.core.api.Assumptions.assumeThat;
import static org.assertj.core.api.SoftAssertions.assertSoftly;

import org.assertj.core.api.SoftAssertions;
import org.assertj.core.api.junit.jupiter.SoftAssertionsExtension;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

class SoftAssertionsTest {
    @Test
    void byHand() {
        int one = Postage.cost(1);
        SoftAssertions softly = new SoftAssertions();
        softly.assertThat(one).isEqualTo(85); // @handFirst
        softly.assertThat(Postage.cost(4)).isEqualTo(340); // @handSecond
        softly.assertAll(); // @handAll
    }

    @Test
    void inABlock() {
        int one = Postage.cost(1);
        assertSoftly(softly -> { // @blockAll
            softly.assertThat(one).isEqualTo(85); // @blockFirst
            softly.assertThat(Postage.cost(4)).isEqualTo(340); // @blockSecond
        });
    }

    @Test
    @ExtendWith(SoftAssertionsExtension.class)
    void byExtension(SoftAssertions softly) {
        int one = Postage.cost(1);
        softly.assertThat(one).isEqualTo(85); // @extensionFirst
        softly.assertThat(Postage.cost(4)).isEqualTo(340); // @extensionSecond
    }

    @Test
    void noStampsAreFree() {
        assertSoftly(softly -> softly.assertThat(Postage.cost(0)).isZero());
    }

    @Test
    void aNegativeNumberIsRefused() {
        SoftAssertions softly = new SoftAssertions();
        softly.assertThatThrownBy(() -> Postage.cost(-1)).isInstanceOf(IllegalArgumentException.class);
        softly.assertAll();
    }

    @Test
    void freeStampsCostNothing() {
        assumeThat(Postage.stamp).isZero();
        assertSoftly(softly -> softly.assertThat(Postage.cost(2)).isZero());
    }
}
