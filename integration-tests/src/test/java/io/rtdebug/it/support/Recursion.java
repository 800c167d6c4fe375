package io.rtdebug.it.support;

import java.util.List;

/** Finds how deep a small method can recurse. */
public final class Recursion {
    /**
     * JVM flags that each select one execution tier. With mixed tiers, the depth depends on when the JIT's threads
     * happen to finish.
     */
    public static final List<String> MODES = List.of("-Xint", "-XX:TieredStopAtLevel=1", "-XX:-TieredCompilation");

    public static final String MAIN = """
            public class Main {
                static int deepest;
                static long sum(int n, int depth) {
                    deepest = depth;
                    if (n == 0) {
                        return 0;
                    }
                    return n + sum(n - 1, depth + 1);
                }
                public static void main(String[] args) {
                    for (int round = 0; round < 1000; round++) {
                        sum(100, 0);
                    }
                    try {
                        sum(-1, 0);
                    } catch (StackOverflowError expected) {
                        System.out.println(deepest);
                    }
                }
            }
            """;

    private Recursion() {}

    public static int depth(Program program, String options, String mode) {
        try (Session session = program.start(options, "-Xbatch", mode, "Main")) {
            return Integer.parseInt(session.awaitExit(0).strip());
        }
    }
}
