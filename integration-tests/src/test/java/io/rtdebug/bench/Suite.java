package io.rtdebug.bench;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleSupplier;

/**
 * Times part of Commons Lang's own JUnit suite. The library's classes are in folders rather than jars, so that the
 * agent treats them all as the user's code.
 */
final class Suite {
    private static final Path LIBRARIES = Path.of("target/benchmark-suite").toAbsolutePath();

    // Matches the test classes to run. The others are left out because they measure threads, or sleep, or need files
    // that the jar of tests lacks.
    private static final String INCLUDED =
            ".*lang3\\.((Array|Str|Char|Boolean|Bit|Class|Conv|Enum|Object|Range|RegEx|Valid)\\w*"
                    + "|(math|mutable|tuple|text|builder|compare|exception|stream)\\.\\w+)Test";
    private static final String EXCLUDED = ".*(Concurrency|Perf|Fuzz|ExtendedMessageFormat|JreImplementation"
            + "|ReflectionDiffBuilder|HashCodeBuilderAndEquals|StringEscapeUtils).*";

    private final Program program;
    private final Set<String> results = new TreeSet<>();

    Suite(Path folder) {
        program = new Program(Jdk.running(), folder);
    }

    void run() {
        String agent = "-javaagent:" + Program.JAR + "=console=stdio";
        double[] millis = Report.medians(5, timed("-Dplain"), timed(agent), timed(agent + ",catch=tests"));
        requireSameResults();
        Report.ratio(
                "a library's suite " + results + ", idle agent; no agent",
                "s",
                millis[1] / 1000,
                millis[0] / 1000,
                1.05);
        Report.ratio("  with catch=tests; no agent", "s", millis[2] / 1000, millis[0] / 1000, 1.3);
    }

    void recorded() {
        String agent = "-javaagent:" + Program.JAR + "=console=stdio,record=on";
        double[] millis = Report.medians(3, timed("-Dplain"), timed(agent), timed(agent + ",catch=tests"));
        requireSameResults();
        Report.ratio(
                "a library's suite " + results + ", recorded; no agent", "s", millis[1] / 1000, millis[0] / 1000, 2);
        Report.ratio("  with catch=tests too; no agent", "s", millis[2] / 1000, millis[0] / 1000, 2);
    }

    private void requireSameResults() {
        if (results.size() != 1) {
            throw new IllegalStateException("the runs differ: " + results);
        }
    }

    private DoubleSupplier timed(String flag) {
        List<String> command = new ArrayList<>(List.of(Jdk.running().tool("java"), flag));
        for (String opened : List.of("lang", "lang.reflect", "util", "time")) {
            command.add("--add-opens=java.base/java." + opened + "=ALL-UNNAMED");
        }
        command.addAll(List.of(
                "-cp",
                LIBRARIES.resolve("classes") + File.pathSeparator + LIBRARIES.resolve("lib") + File.separator + "*"));
        command.addAll(List.of("org.junit.platform.console.ConsoleLauncher", "execute", "--details=summary"));
        command.addAll(
                List.of("--scan-classpath", LIBRARIES.resolve("classes").toString(), "-n", INCLUDED, "-N", EXCLUDED));

        return () -> Report.millis(() -> {
            try (Session session = Session.start(program.process(command))) {
                String output = session.endInput().awaitExit(0);
                if (output.contains("Stopped at")) {
                    throw session.failure("a false stop");
                }
                results.add(output.replaceFirst("(?s).*?(\\d+ tests) successful.*", "$1"));
            }
        });
    }
}
