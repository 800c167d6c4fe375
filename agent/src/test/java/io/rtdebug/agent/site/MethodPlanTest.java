package io.rtdebug.agent.site;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class MethodPlanTest {
    private final MethodPlan plan = new MethodPlan(MethodPlan.Extent.FULL, true);

    /**
     * Returns the extent (level of instrumentation) that the plan finally chooses for a method of 2,000 bytes. The
     * arguments are the method's instrumented sizes at each extent, from {@code FULL} on.
     */
    private MethodPlan.Extent settle(int... sizes) {
        for (int round = 0; round < 20; round++) {
            if (plan.accept(2000, sizes[plan.extent().ordinal()] + plan.spareBytes())) {
                return plan.extent();
            }
        }
        throw new AssertionError("it never settled");
    }

    @Test
    void keepsFullProbesThatFit() {
        assertThat(settle(8000)).isEqualTo(MethodPlan.Extent.FULL);
    }

    @Test
    void fillsASparseMethodOnlyAsFarAsTheJitCompiles() {
        assertThat(settle(8001, 7500)).isEqualTo(MethodPlan.Extent.SPARSE);
        assertThat(plan.spareBytes()).isEqualTo(500);
    }

    @Test
    void fallsBackToMarksAndThenToNothing() {
        assertThat(settle(30_000, 9000, 8500, 8010, 0, 8100, 2000)).isEqualTo(MethodPlan.Extent.NONE);
    }

    @Test
    void keepsAConditionAndAsManyMarksAsFit() {
        plan.isRequired = true;
        assertThat(settle(30_000, 9000, 8500, 7000)).isEqualTo(MethodPlan.Extent.THIN);
        assertThat(plan.spareBytes()).isEqualTo(800);
    }

    @Test
    void givesUpTheJitRatherThanTheStepsAfterACertainStop() {
        plan.isRequired = true;
        plan.willStop = true;
        assertThat(settle(30_000, 9000, 8500, 2200)).isEqualTo(MethodPlan.Extent.FULL);
    }

    @Test
    void hasNoLimitButTheJvmsWhileSteppedIn() {
        plan.isSteppedIn = true;
        assertThat(settle(30_000)).isEqualTo(MethodPlan.Extent.FULL);
    }
}
