package io.rtdebug.bench;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Recursion;
import io.rtdebug.it.support.Session;
import io.rtdebug.it.support.ShortLivedObjects;
import java.nio.file.Path;
import java.util.List;

/**
 * Measures the agent's effect on recursion depth, on exceptions thrown through deep stacks, and on allocations that the
 * JIT would remove.
 */
final class Stacks {
    private static final String THROWER = """
            public class Main {
                static int parse(int depth) {
                    if (depth == 0) {
                        throw new IllegalArgumentException("bad input");
                    }
                    return parse(depth - 1) + 1;
                }
                static int handle(int depth) {
                    try {
                        return parse(depth);
                    } catch (IllegalArgumentException e) {
                        return -1;
                    }
                }
                public static void main(String[] args) {
                    int depth = Integer.parseInt(args[0]);
                    int batch = 20_000 / depth;
                    long best = Long.MAX_VALUE;
                    for (long end = System.nanoTime() + 3_000_000_000L; System.nanoTime() < end; ) {
                        long start = System.nanoTime();
                        for (int i = 0; i < batch; i++) {
                            handle(depth);
                        }
                        best = Math.min(best, System.nanoTime() - start);
                    }
                    System.out.println(best / 1e3 / batch);
                }
            }
            """;

    private Stacks() {}

    static void exceptions(Path folder) {
        Program program = Program.of(Jdk.running(), folder, THROWER);
        for (String depth : List.of("10", "1000")) {
            double[] micros = Report.medians(
                    3,
                    () -> readFigure(program.start("catch=uncaught", "Main", depth)),
                    () -> readFigure(Session.start(
                            program.process(List.of(Jdk.running().tool("java"), "-cp", "classes", "Main", depth)))));
            Report.ratio(
                    "a handled exception under catch, depth " + depth + "; no agent", "us", micros[0], micros[1], 3);
        }
    }

    static void recursion(Path folder) {
        Program program = Program.of(Jdk.running(), folder, Recursion.MAIN);
        for (String mode : Recursion.MODES) {
            double plain = readFigure(Session.start(
                    program.process(List.of(Jdk.running().tool("java"), "-Xbatch", mode, "-cp", "classes", "Main"))));
            Report.share("depth of recursion, " + mode + "; no agent", Recursion.depth(program, "", mode), plain, 0.9);
        }
    }

    static void escapeAnalysis(Path folder) {
        Program program = Program.of(Jdk.running(), folder, ShortLivedObjects.MAIN);
        Report.figure(
                "allocation that inlining removes, with the idle agent",
                "B",
                readFigure(program.start("", "-Xbatch", "Main")),
                0);
    }

    private static double readFigure(Session running) {
        try (running) {
            return Double.parseDouble(running.awaitExit(0).strip());
        }
    }
}
