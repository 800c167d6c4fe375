package io.rtdebug.bench;

import java.util.Arrays;
import java.util.Locale;
import java.util.function.DoubleSupplier;

/** Prints each measured figure beside its baseline. */
final class Report {
    private Report() {}

    static void heading() {
        System.out.printf(
                "%nJava %s, %d cores%n", Runtime.version(), Runtime.getRuntime().availableProcessors());
        System.out.printf("%-62s %10s %10s %8s %8s%n", "work, against what", "rtdebug", "baseline", "ratio", "goal");
    }

    static void ratio(String work, String unit, double ours, double baseline, double goal) {
        System.out.printf(
                Locale.ROOT,
                "%-62s %7.2f %-2s %7.2f %-2s %7.2fx %7.2fx%s%n",
                work,
                ours,
                unit,
                baseline,
                unit,
                ours / baseline,
                goal,
                Math.round(ours / baseline * 100) > Math.round(goal * 100) ? "  missed" : "");
    }

    /**
     * Prints a count for which higher is better, with its baseline, the ratio of the two, and the goal for that ratio.
     */
    static void share(String work, double ours, double baseline, double goal) {
        System.out.printf(
                Locale.ROOT,
                "%-62s %7.0f    %7.0f    %7.2fx %7.2fx%s%n",
                work,
                ours,
                baseline,
                ours / baseline,
                goal,
                ours / baseline < goal ? "  missed" : "");
    }

    static void figure(String work, String unit, double ours, double goal) {
        System.out.printf(
                Locale.ROOT,
                "%-62s %7.2f %-2s %19s %5.0f %-2s%s%n",
                work,
                ours,
                unit,
                "",
                goal,
                unit,
                ours > goal + 0.005 ? "  missed" : "");
    }

    /** Prints a measured figure by itself, with no baseline or goal to compare it with. */
    static void figure(String work, String unit, double ours) {
        System.out.printf(Locale.ROOT, "%-62s %7.2f %s%n", work, ours, unit);
    }

    /**
     * Returns the median of each measurement. The measurements take turns, so that a drift in the machine's speed
     * affects them all alike.
     */
    static double[] medians(int rounds, DoubleSupplier... measurements) {
        double[][] samples = new double[measurements.length][rounds];
        for (int round = 0; round < rounds; round++) {
            for (int i = 0; i < measurements.length; i++) {
                samples[i][round] = measurements[i].getAsDouble();
            }
        }
        return Arrays.stream(samples)
                .mapToDouble(it -> Arrays.stream(it).sorted().toArray()[rounds / 2])
                .toArray();
    }

    static double millis(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e6;
    }
}
