package io.rtdebug.bench;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.LongMethods;
import io.rtdebug.it.support.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Measures, with JMH, the cost of a breakpoint condition that is never true. */
final class PerHit {
    private PerHit() {}

    static void run(Path folder) throws RunnerException, IOException {
        for (int lines : new int[] {3, 45, 300}) {
            Path plain = folder.resolve("plain" + lines);
            Path checked = folder.resolve("checked" + lines);
            Program program = write(plain, LongMethods.body(lines, ""));
            write(checked, LongMethods.body(lines, "if (v0 == -1) { System.out.println(v0); }\n"));

            String agent = "-javaagent:" + Program.JAR + "=console=none,exclude=io.rtdebug.bench.*";
            // Use a "log" command instead of a breakpoint, since JMH's forked JVM cannot stop at a prompt. The
            // command's condition is tested by the same inserted code as a breakpoint's condition.
            Path config = Files.writeString(
                    plain.resolve("hot.conf"), program.fill("log Main.java:{@last} true if v0 == -1\n"));
            RunResult conditional =
                    measure(plain, agent + ",config=" + config + ",output=" + plain.resolve("hits.txt"));
            Report.ratio(
                    "never-true condition in " + lines + " lines; that test as an if",
                    "ns",
                    score(conditional),
                    score(measure(checked, "-Dplain")),
                    1.2);
            Report.figure(
                    "  allocation per hit",
                    "B",
                    conditional.getSecondaryResults().get("gc.alloc.rate.norm").getScore(),
                    0);
            Report.ratio(
                    "  the same method with the idle agent; no agent",
                    "ns",
                    score(measure(plain, agent)),
                    score(measure(plain, "-Dplain")),
                    1.1);
        }
    }

    /** Measures the cost of a never-true condition in two more places: on a field watchpoint, and in a JDK method. */
    static void elsewhere(Path folder) throws RunnerException, IOException {
        String agent = "-javaagent:" + Program.JAR + "=console=stdio,exclude=io.rtdebug.bench.*,config=";
        Path plain = folder.resolve("plain");
        Path checked = folder.resolve("checked");
        write(plain, "last = n * 31;\nreturn last;\n");
        write(checked, "if (n * 31 == -1) { System.out.println(n); }\nlast = n * 31;\nreturn last;\n");
        Path watch = Files.writeString(folder.resolve("watch.conf"), "watch field Main.last if $new == -1\n");
        Report.ratio(
                "never-true condition of a field watch; that test as an if",
                "ns",
                score(measure(plain, agent + watch)),
                score(measure(checked, "-Dplain")),
                1.2);

        Path inJdk = folder.resolve("jdk");
        write(inJdk, "map.put(\"key\", \"value\");\nreturn n;\n");
        Path put = Files.writeString(folder.resolve("put.conf"), "break java.util.HashMap.put if key == this\n");
        Report.figure("never-true condition in HashMap.put", "ns", score(measure(inJdk, agent + put)));
    }

    private static Program write(Path folder, String body) {
        return Program.of(Jdk.running(), folder, """
            public class Main implements java.util.function.IntUnaryOperator {
                final java.util.Map<String, String> map = new java.util.HashMap<>();
                    int last;

                    public int applyAsInt(int n) {
            %s    }
            }
            """.formatted(body));
    }

    private static double score(RunResult result) {
        return result.getPrimaryResult().getStatistics().getPercentile(50);
    }

    private static RunResult measure(Path folder, String flag) throws RunnerException {
        return new Runner(new OptionsBuilder()
                        .include(HotMethod.class.getName())
                        .mode(org.openjdk.jmh.annotations.Mode.AverageTime)
                        .timeUnit(TimeUnit.NANOSECONDS)
                        .forks(2)
                        .warmupIterations(4)
                        .warmupTime(TimeValue.milliseconds(700))
                        .measurementIterations(5)
                        .measurementTime(TimeValue.milliseconds(400))
                        .addProfiler(GCProfiler.class)
                        .jvmArgs(flag, "-D" + HotMethod.FOLDER + "=" + folder.resolve("classes"))
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .runSingle();
    }
}
