package io.rtdebug.bench;

import io.rtdebug.it.oracle.RealLibraries;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Measures the agent's overhead in a program in which no breakpoint is hit. */
final class Overhead {
    private static final String EMPTY_AGENT = """
            import java.lang.instrument.*;

            public class Empty implements ClassFileTransformer {
                public static void premain(String options, Instrumentation instrumentation) {
                    instrumentation.addTransformer(new Empty(), true);
                }
            }
            """;
    private static final String HELLO = """
            public class Hello {
                static void never() {
                    System.out.println("never"); // @never
                }

                public static void main(String[] args) throws Exception {
                    System.out.println("hello");
                    if (args.length > 0) {
                        System.in.read();
                    }
                }
            }
            """;
    private static final String LOADER = """
            public class Loader {
                public static void main(String[] args) throws Exception {
                    for (String name : java.nio.file.Files.readAllLines(java.nio.file.Path.of("names.txt")).subList(0, Integer.parseInt(args[0]))) {
                        try {
                            Class.forName(name, false, Loader.class.getClassLoader()).getDeclaredMethods();
                        } catch (NoClassDefFoundError optionalDependency) {
                            continue;
                        }
                    }
                    Hello.main(new String[0]);
                }
            }
            """;
    private static final String QUERIES = """
            import java.sql.*;

            public class Queries {
                public static void main(String[] args) throws Exception {
                    Connection database = DriverManager.getConnection("jdbc:h2:mem:;OPTIMIZE_REUSE_RESULTS=0");
                    database.createStatement().execute("create table n as select x, mod(x * 31, 97) k, 'r' || x s from system_range(1, 3000)");
                    PreparedStatement query = database.prepareStatement("select k, sum(x), max(s) from n where x > ? group by k order by 2");
                    long best = Long.MAX_VALUE;
                    for (long end = System.nanoTime() + 7_000_000_000L; System.nanoTime() < end; ) {
                        long start = System.nanoTime();
                        for (int i = 0; i < 50; i++) {
                            query.setInt(1, i);
                            query.executeQuery().close();
                        }
                        best = Math.min(best, System.nanoTime() - start);
                    }
                    System.out.println(best / 1e6);
                }
            }
            """;
    private static final int CLASSES = 4000;

    private final Path folder;
    private final Program program;
    private final String agent;
    private final String emptyAgent;

    Overhead(Path folder) throws IOException {
        this.folder = folder;
        program = new Program(Jdk.running(), folder)
                .file("Empty.java", EMPTY_AGENT)
                .file("Hello.java", HELLO)
                .file("Loader.java", LOADER)
                .file("Queries.java", QUERIES)
                .compile("-g");
        program.file("manifest", "Premain-Class: Empty\nCan-Retransform-Classes: true\n");
        run(Jdk.running().tool("jar"), "cfm", "empty.jar", "manifest", "-C", "classes", "Empty.class");
        agent = "-javaagent:" + Program.JAR + "=" + program.fill("break=Hello.java:{@never}");
        emptyAgent = "-javaagent:empty.jar";
    }

    private String run(String... command) {
        try (Session session = Session.start(program.process(List.of(command)))) {
            return session.awaitExit(0);
        }
    }

    private DoubleSupplier timed(String flag, String classPath, String... main) {
        String[] command = Stream.concat(
                        Stream.of(Jdk.running().tool("java"), flag, "-cp", classPath), Arrays.stream(main))
                .toArray(String[]::new);
        return () -> Report.millis(() -> run(command));
    }

    void startUp() throws IOException {
        double[] hello = Report.medians(41, timed(agent, "classes", "Hello"), timed(emptyAgent, "classes", "Hello"));
        Report.ratio("start-up, hello world; empty agent", "ms", hello[0], hello[1], 1.3);
        List<String> names = new ArrayList<>();
        for (Path jar : RealLibraries.jars()) {
            try (ZipFile zip = new ZipFile(jar.toFile())) {
                zip.stream()
                        .map(ZipEntry::getName)
                        .filter(it -> it.endsWith(".class") && !it.contains("-"))
                        .forEach(it -> names.add(it.replaceFirst(".class$", "").replace('/', '.')));
            }
        }
        Files.write(folder.resolve("names.txt"), names);
        String classPath =
                "classes" + File.pathSeparator + RealLibraries.jars().get(0).resolveSibling("*");
        double[] many = Report.medians(
                9,
                timed(agent, classPath, "Loader", "" + CLASSES),
                timed(emptyAgent, classPath, "Loader", "" + CLASSES),
                timed(agent, classPath, "Loader", "" + CLASSES / 10));
        Report.ratio("start-up, " + CLASSES + " library classes; empty agent", "ms", many[0], many[1], 1.1);
        Report.ratio("  ten times the classes; a tenth", "ms", many[0], many[2], 10);
    }

    /** Unpacks H2's classes into a folder, and returns the path of H2's jar. */
    private String unpackH2() {
        String jar = RealLibraries.jars().stream()
                .map(Path::toString)
                .filter(it -> it.contains("h2"))
                .findFirst()
                .orElseThrow();
        run("unzip", "-qo", jar, "-d", "unpacked");
        return jar;
    }

    private DoubleSupplier queries(String flag, String h2) {
        return () -> Double.parseDouble(
                run(Jdk.running().tool("java"), flag, "-cp", "classes" + File.pathSeparator + h2, "Queries")
                        .strip());
    }

    void throughput() {
        String jar = unpackH2();
        String idle = "-javaagent:" + Program.JAR;
        double[] best = Report.medians(3, queries("-Dplain", jar), queries(idle, jar), queries(idle, "unpacked"));
        Report.ratio("warm H2 queries, from its jar; no agent", "ms", best[1], best[0], 1.0);
        Report.ratio("warm H2 queries, as own code with marks; no agent", "ms", best[2], best[0], 1.1);
    }

    void recordedQueries() {
        String jar = unpackH2();
        double[] best = Report.medians(
                3, queries("-Dplain", jar), queries("-javaagent:" + Program.JAR + "=record=on", "unpacked"));
        Report.ratio("warm H2 queries, from a folder, recorded; no agent", "ms", best[1], best[0], 5);
    }

    void memory() {
        double[] megabytes = Report.medians(7, () -> resident(agent), () -> resident("-Dplain"));
        Report.figure("idle resident memory over plain Java", "MB", megabytes[0] - megabytes[1], 8);
    }

    private double resident(String flag) {
        try (Session session = Session.start(
                        program.process(List.of(Jdk.running().tool("java"), flag, "-cp", "classes", "Hello", "wait")))
                .await("hello")) {
            String status =
                    Files.readString(Path.of("/proc/" + session.process().pid() + "/status"));
            return Double.parseDouble(status.replaceFirst("(?s).*VmRSS:\\s*(\\d+).*", "$1")) / 1024;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
