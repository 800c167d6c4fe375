package io.rtdebug.bench;

import io.rtdebug.it.support.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** What a condition that is never true costs, by JMH. */
final class PerHit {
    private PerHit() {}

    static void run(Path folder) throws RunnerException, IOException {
        String agent = "-javaagent:" + Program.JAR + "=console=none,exclude=*jmh_generated*";
        String location = "HotMethod.java:" + lineOf("int tax = ");
        Path hits = folder.resolve("hits.txt");
        // A log, since the forked JVM cannot stop; it has the same gate as a breakpoint.
        Path config = Files.writeString(folder.resolve("hot.conf"), "log " + location + " true if cents < 0\n");
        RunResult plain = measure("call");
        RunResult conditional = measure("call", agent + ",config=" + config + ",output=" + hits);
        Report.ratio("never-true condition, per hit; no agent", "ns", score(conditional), score(plain), 1.2);
        Report.ratio(
                "  the same; that test written as an if, no agent",
                "ns",
                score(conditional),
                score(measure("callChecked")),
                1.2);
        Report.figure(
                "  allocation per hit",
                "B",
                conditional.getSecondaryResults().get("gc.alloc.rate.norm").getScore(),
                0);
        Report.ratio(
                "the same method with marks only; no agent", "ns", score(measure("call", agent)), score(plain), 1.1);
    }

    private static int lineOf(String text) throws IOException {
        List<String> lines = Files.readAllLines(Path.of("src/test/java/io/rtdebug/bench/HotMethod.java"));
        return 1
                + IntStream.range(0, lines.size())
                        .filter(i -> lines.get(i).contains(text))
                        .findFirst()
                        .orElseThrow();
    }

    private static double score(RunResult result) {
        return result.getPrimaryResult().getStatistics().getPercentile(50);
    }

    private static RunResult measure(String method, String... jvmArguments) throws RunnerException {
        return new Runner(new OptionsBuilder()
                        .include(HotMethod.class.getName() + "." + method + "$")
                        .mode(org.openjdk.jmh.annotations.Mode.AverageTime)
                        .timeUnit(TimeUnit.NANOSECONDS)
                        .forks(2)
                        .warmupIterations(4)
                        .warmupTime(TimeValue.milliseconds(700))
                        .measurementIterations(5)
                        .measurementTime(TimeValue.milliseconds(400))
                        .addProfiler(GCProfiler.class)
                        .jvmArgs(jvmArguments)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .runSingle();
    }
}
