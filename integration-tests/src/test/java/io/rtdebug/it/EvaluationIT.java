package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

class EvaluationIT {
    private static final String MAIN = """
            import java.lang.management.*;
            import java.util.*;

            class Main {
                private record Part(int weight) {}

                static int loadedAfterCollecting() {
                    System.gc();
                    System.gc();
                    return ManagementFactory.getClassLoadingMXBean().getLoadedClassCount();
                }

                // The JVM's own threads, such as the JIT's, can hold classes for a while. A leak lasts.
                static String awaitAtMost(int limit) {
                    long deadline = System.nanoTime() + 20_000_000_000L;
                    int loaded = loadedAfterCollecting();
                    while (loaded > limit && System.nanoTime() < deadline) {
                        loaded = loadedAfterCollecting();
                    }
                    return loaded > limit ? loaded - limit + " too many" : "unloaded";
                }

                public static void main(String[] args) {
                    List<Part> parts = List.of(new Part(2), new Part(3));
                    System.out.println(parts); // @here
                }
            }
            """;
    private static final int ROUND = 200;

    @OnEachJdk
    void theClassesOfPastEvaluationsAreUnloaded(Jdk jdk, @TempDir Path folder) {
        try (Session session = Program.of(jdk, folder, MAIN).start("break=Main.java:{@here}", "Main")) {
            evaluateMany(session);
            session.type("int before = loadedAfterCollecting()").await("before ==> ");
            evaluateMany(session);
            session.type("awaitAtMost(before + " + ROUND / 3 + ")").await("==> \"unloaded\"");
            assertThat(session.type("/continue").awaitExit(0)).doesNotContain("error:", "exception:");
        }
    }

    private static void evaluateMany(Session session) {
        for (int i = 0; i < ROUND; i++) {
            session.type("parts.stream().mapToInt(it -> it.weight + " + i + ").sum()");
        }
        session.await("==> " + (5 + 2 * (ROUND - 1)) + "\n");
    }
}
