package io.rtdebug.bench;

import io.rtdebug.it.oracle.RealLibraries;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.Function;

/**
 * Measures the overhead of recording execution, and the time that reverse commands, such as {@code reverse-step}, take
 * when the recording is full.
 */
final class Rewinding {
    private static final String LIBRARY = """
            import com.google.common.collect.*;
            import com.google.common.hash.*;
            import java.util.*;
            import org.apache.commons.lang3.*;
            import org.apache.commons.lang3.math.*;
            public class Library {
                static int work(int n) {
                    String text = StringUtils.repeat("Oak elm, " + n + " ash; ", 8);
                    int sum = StringUtils.getLevenshteinDistance(text.substring(0, 24), StringUtils.swapCase(text).substring(3, 27));
                    sum += StringUtils.join(StringUtils.split(text, " ,;"), '/').length() + StringUtils.capitalize(text).length();
                    sum += Fraction.getFraction(n + 1, 360).add(Fraction.ONE_THIRD).intValue() + NumberUtils.createNumber(n + ".5").intValue();
                    sum += TreeMultiset.create(Arrays.asList(text.split(" "))).entrySet().size();
                    return sum + Hashing.murmur3_128().hashUnencodedChars(text).asInt();
                }
                public static void main(String[] args) {
                    long best = Long.MAX_VALUE;
                    int sum = 0;
                    for (long end = System.nanoTime() + 8_000_000_000L; System.nanoTime() < end; ) {
                        long start = System.nanoTime();
                        for (int i = 0; i < 10_000; i++) {
                            sum += work(i);
                        }
                        best = Math.min(best, System.nanoTime() - start);
                    }
                    System.out.println(best / 1e6 + " " + sum);
                }
            }
            """;
    private static final String CONTAINERS = """
            import java.util.*;
            public class Containers {
                static int work() {
                    List<Integer> list = new ArrayList<>();
                    Map<Integer, String> map = new HashMap<>();
                    StringBuilder text = new StringBuilder();
                    for (int i = 0; i < 200; i++) {
                        list.add(i);
                        map.put(i & 63, "x");
                        text.append('c');
                    }
                    return list.size() + map.size() + text.length();
                }
                public static void main(String[] args) {
                    long best = Long.MAX_VALUE;
                    int sum = 0;
                    for (long end = System.nanoTime() + 3_000_000_000L; System.nanoTime() < end; ) {
                        long start = System.nanoTime();
                        for (int i = 0; i < 1_000; i++) {
                            sum += work();
                        }
                        best = Math.min(best, System.nanoTime() - start);
                    }
                    System.out.println(best / 1e6 + " " + sum);
                }
            }
            """;
    private static final String FULL = """
            public class Full {
                int early, late;
                static int mix(int n) {
                    int mixed = n * 31 ^ n >> 3; // @mix
                    return mixed;
                }
                void fill(int rounds) {
                    for (int i = 0; i < rounds; i++) {
                        late += mix(i);
                    }
                }
                public static void main(String[] args) {
                    Full full = new Full();
                    full.fill(1_000_000);
                    full.early = 7; // @early
                    full.fill(390_000);
                    System.out.println(full.late); // @end
                }
            }
            """;

    private final Program program;

    Rewinding(Path folder) {
        program = RealLibraries.with(Jdk.running(), folder)
                .file("Library.java", LIBRARY)
                .file("Containers.java", CONTAINERS)
                .file("Full.java", FULL)
                .compile("-g", "-nowarn");
    }

    private String run(String... command) {
        try (Session session = Session.start(program.process(List.of(command)))) {
            return session.awaitExit(0);
        }
    }

    void throughput() {
        RealLibraries.jars().stream()
                .map(Path::toString)
                .filter(it -> it.matches(".*(guava|lang3)[^/]*"))
                .forEach(it -> run("unzip", "-qo", it, "-d", "classes"));
        compare("warm Guava and Commons Lang, from a folder", "Library");
    }

    void containers() {
        compare("a loop that only changes a list, a map and a builder", "Containers");
    }

    private void compare(String title, String main) {
        Function<String, DoubleSupplier> work = flag -> () -> Double.parseDouble(
                run(Jdk.running().tool("java"), flag, "-cp", "classes", main).split(" ", -1)[0]);
        double[] best =
                Report.medians(3, work.apply("-javaagent:" + Program.JAR + "=record=on"), work.apply("-Dplain"));
        Report.ratio(title + ", recorded; no agent", "ms", best[0], best[1], 5);
    }

    /** Times each reverse command in a fresh JVM, so that it is the first reverse command that the JVM runs. */
    void commands() {
        time("", "reverse-step");
        time("", "reverse-next");
        time("", "reverse-continue");
        time("", "origin full.early");
        time("", "trail 50");
        time("break Full.java:{@early}", "reverse-continue");
        time("break Full.java:{@mix} if n < 0", "reverse-continue");
    }

    private void time(String before, String command) {
        double[] millis = Report.medians(3, () -> {
            try (Session session = program.start("record=on,break=Full.java:{@end}", "Full")) {
                session.type(program.fill(before))
                        .type("full.late > 0 ? 41 + 1 : 42")
                        .await("==> 42")
                        .awaitPrompt();
                return Report.millis(
                        () -> session.type(command).await("Full.java:").awaitPrompt());
            }
        });
        Report.figure(
                command + " over a full record"
                        + (before.isEmpty()
                                ? ""
                                : before.contains(" if ") ? ", a condition at each call" : ", to a breakpoint"),
                "ms",
                millis[0],
                200);
    }
}
