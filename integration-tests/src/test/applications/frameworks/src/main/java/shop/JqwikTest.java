package shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import net.jqwik.api.Assume;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/** The seeds are fixed, so that every run tries and shrinks the same values. */
class JqwikTest {
    @Property(seed = "7", tries = 50)
    void eachStampCosts85(@ForAll @IntRange(max = 10_000) int stamps) {
        assertThat(Postage.cost(stamps)).isEqualTo(stamps * 85); // @property
    }

    @Example
    void twoStampsCost170() {
        int stamps = 2;
        assertThat(Postage.cost(stamps)).isEqualTo(170); // @example
    }

    @Example
    void noStampsAreFree() {
        assertThat(Postage.cost(0)).isZero();
    }

    @Property(seed = "7", tries = 50)
    void aNegativeNumberIsRefused(@ForAll @IntRange(min = -100, max = -1) int stamps) {
        assertThatIllegalArgumentException().isThrownBy(() -> Postage.cost(stamps));
    }

    // The assumption discards about half of the tries, and the property passes on the rest.
    @Property(seed = "7", tries = 50)
    void anEvenNumberHasAnEvenCost(@ForAll @IntRange(max = 10_000) int stamps) {
        Assume.that(stamps % 2 == 0);
        assertThat(Postage.cost(stamps)).isEven();
    }

    @Example
    void freeStampsCostNothing() {
        Assume.that(Postage.stamp == 0);
        assertThat(Postage.cost(2)).isZero();
    }
}
