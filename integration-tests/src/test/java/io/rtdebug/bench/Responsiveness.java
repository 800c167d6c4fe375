package io.rtdebug.bench;

import io.rtdebug.it.oracle.RealLibraries;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.LongMethods;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Pty;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Measures how quickly the console answers, compared with {@code jshell --execution local}. */
final class Responsiveness {
    private static final String MAIN = """
            import java.util.*;

            public class Main {
                public static void main(String[] args) {
                    List<Integer> numbers = List.of(3, 8, 12);
                    int total = 0; // @here
                    while (total >= 0) {
                        total++;
                    }
                }
            }
            """;
    private static final int WARM_UP = 150;
    private static final int SAMPLES = 51;

    private final Path folder;
    private final Program program;
    private int serial;

    Responsiveness(Path folder) {
        this.folder = folder;
        program = Program.of(Jdk.running(), folder, MAIN);
    }

    private Session console() {
        return program.start("break=Main.java:{@here}", "Main");
    }

    private Session jshell() {
        return Session.start(program.process(List.of(
                Jdk.running().tool("jshell"), "--execution", "local", "-J-Djava.util.prefs.userRoot=" + folder)));
    }

    void firstResult() {
        Function<Supplier<Session>, DoubleSupplier> launch = starter -> () -> {
            long start = System.nanoTime();
            try (Session session = starter.get()) {
                session.type("6 * 7").await("==> 42");
                return (System.nanoTime() - start) / 1e6;
            }
        };
        double[] millis = Report.medians(9, launch.apply(this::console), launch.apply(this::jshell));
        Report.ratio("launch to first result; jshell", "ms", millis[0], millis[1], 0.3);
    }

    private static double warm(Runnable exchange) {
        IntStream.range(0, WARM_UP).forEach(i -> exchange.run());
        return Report.medians(SAMPLES, () -> Report.millis(exchange))[0];
    }

    private void evaluate(Session session) {
        serial++;
        session.type("numbers.stream().filter(it -> it > 5).count() + " + serial)
                .await("==> " + (serial + 2) + "\n");
    }

    void warm() {
        double theirs;
        try (Session jshell = jshell().type("List<Integer> numbers = List.of(3, 8, 12)")) {
            theirs = warm(() -> evaluate(jshell));
        }
        try (Session console = console()) {
            Report.ratio(
                    "warm evaluation of a stream with a lambda; jshell",
                    "ms",
                    warm(() -> evaluate(console)),
                    theirs,
                    0.25);
            Report.ratio(
                    "warm completion in a lambda; that jshell snippet",
                    "ms",
                    warm(() -> console.type("complete numbers.stream().map(it -> it.intV")
                            .await("intValue")),
                    theirs,
                    0.5);
            Report.figure(
                    "warm next, on pipes",
                    "ms",
                    warm(() -> console.forgetOutput().type("next").await("Stopped at", "rtdebug> ")),
                    20);
        }
        try (Session console = Pty.start(program, Pty.quote(program.command("break=Main.java:{@here}", "Main")))
                .awaitPrompt()) {
            Report.figure(
                    "warm next, on a terminal",
                    "ms",
                    warm(() -> console.forgetOutput().type("next").await("Stopped at", "rtdebug> ")),
                    20);
        }
    }

    /**
     * Times the {@code reload} command. The edit before each reload changes one method and adds another, in a file of
     * about 300 lines.
     */
    void reload() {
        IntFunction<String> version = number ->
                "class Edited { static int version() { return added%1$d(); } static int added%1$d() { return %1$d; }\nstatic int work(int n) {\n%2$s} }"
                        .formatted(number, LongMethods.body(300, ""));
        program.file("Edited.java", version.apply(0)).compile("-g");
        try (Session console = console().type("Edited.version()").await("==> 0")) {
            DoubleSupplier reload = () -> {
                program.file("Edited.java", version.apply(++serial));
                double millis = Report.millis(() -> console.type("reload").await("reloaded Edited.java", "rtdebug> "));
                console.type("Edited.version()").await("==> " + serial + "\n");
                return millis;
            };
            Report.figure("the first reload of one file", "s", reload.getAsDouble() / 1000, 3);
            Report.figure("a warm reload of one file", "ms", Report.medians(9, reload)[0], 1000);
        }
    }

    void manyLogs() throws IOException {
        Program workload = RealLibraries.workload(Jdk.running(), folder.resolve("logs"));
        List<String> lines =
                new ArrayList<>(RealLibraries.linesRun(workload, folder.resolve("logs")).entrySet().stream()
                        .filter(it -> it.getValue() < 20)
                        .map(Map.Entry::getKey)
                        .toList());
        Collections.shuffle(lines, new Random(1));
        IntFunction<DoubleSupplier> withLogs = count -> () -> Report.millis(() -> {
            workload.file(
                    "logs.conf",
                    lines.stream()
                            .limit(count)
                            .map(it -> "log " + it + " on {Thread.currentThread().getName()}\n")
                            .collect(Collectors.joining()));
            try (Session session = workload.start("config=logs.conf,output=logs.txt", "work.Workload")) {
                session.endInput().awaitExit(0);
            }
        });
        double[] millis = Report.medians(3, withLogs.apply(0), withLogs.apply(50), withLogs.apply(500));
        Report.figure(
                "500 log lines in real libraries, all compiled: time added", "s", (millis[2] - millis[0]) / 1000, 10);
        Report.ratio(
                "  ten times the log lines; a tenth",
                "s",
                (millis[2] - millis[0]) / 1000,
                (millis[1] - millis[0]) / 1000,
                10);
    }

    void manyLocals() {
        IntToDoubleFunction withLocals = count -> {
            String locals = IntStream.range(0, count)
                    .mapToObj(i -> "int v" + i + " = " + i + ";")
                    .collect(Collectors.joining(" "));
            String main = "public class Main { public static void main(String[] args) { " + locals
                    + "\nwhile (v0 == 0) {\nv1++;\n} } }";
            try (Session console = Program.of(Jdk.running(), folder.resolve("locals" + count), main)
                    .start("break=Main.java:3", "Main")) {
                return warm(() -> console.type("v2 + v3").type("continue").await("==> 5", "Stopped at"));
            }
        };
        Report.ratio(
                "  ten times the locals (200), stop and evaluate; a tenth",
                "ms",
                withLocals.applyAsDouble(200),
                withLocals.applyAsDouble(20),
                10);
    }
}
