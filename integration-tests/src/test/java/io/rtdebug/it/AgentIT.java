package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a program can and cannot notice of the agent. */
class AgentIT {
    private static final String STOPS = """
            public class Main {
                public static void main(String[] args) {
                    System.out.println("left by " + io.rtdebug.RuntimeDebugger.run());
                }
            }
            """;

    @Test
    void theJarShowsOnlyItsOwnPackages() throws IOException {
        try (ZipFile jar = new ZipFile(Program.JAR.toFile())) {
            List<String> names = jar.stream().map(ZipEntry::getName).toList();
            assertThat(names)
                    .filteredOn(it -> it.endsWith(".class"))
                    .isNotEmpty()
                    .allMatch(it -> it.matches("io/rtdebug/(agent/boot/|console/plugin/|junit/)?[^/]+"));
            assertThat(names).allMatch(it -> it.startsWith("io/rtdebug/") || it.startsWith("META-INF/"));
            assertThat(names)
                    .filteredOn(it -> it.startsWith("META-INF/licenses/"))
                    .hasSize(9);
            assertThat(Files.size(Program.JAR)).isLessThan(13_000_000);
        }
    }

    @OnEachJdk
    void withNothingHitOutputAndStatusAreTheProgramsOwn(Jdk jdk, @TempDir Path folder) throws IOException {
        Program program = Program.of(jdk, folder, """
                public class Main {
                    static void never() {
                        System.out.println("never"); // @never
                    }

                    public static void main(String[] args) {
                        System.out.println(Main.class.getDeclaredMethods().length + " " + new Thread().getName());
                        System.out.println(Object.class.getModule().isOpen("java.lang", Main.class.getModule()));
                        System.exit(7);
                    }
                }
                """);
        try (Session session = program.start("break=Main.java:{@never}", "-Xlog:class+load:file=loaded.txt", "Main")) {
            assertThat(session.awaitExit(7)).isEqualTo("2 Thread-0\nfalse\n");
        }
        assertThat(folder.resolve("loaded.txt"))
                .content()
                .contains("io.rtdebug.agent.Agent")
                .doesNotContain("org.eclipse", "org.jline", "net.bytebuddy");
        assertThat(deflatedAmong(folder.resolve("loaded.txt")))
                .as("the classes that start-up has to inflate")
                .isEmpty();
    }

    private static List<String> deflatedAmong(Path classLoadLog) throws IOException {
        try (ZipFile jar = new ZipFile(Program.JAR.toFile())) {
            return Files.readAllLines(classLoadLog).stream()
                    .map(line ->
                            line.replaceFirst(".*] (\\S+) source: .*", "$1").replace('.', '/'))
                    .flatMap(name -> Stream.of(name + ".class", "META-INF/rtdebug/" + name + ".classdata"))
                    .filter(name ->
                            jar.getEntry(name) != null && jar.getEntry(name).getMethod() != ZipEntry.STORED)
                    .toList();
        }
    }

    @OnEachJdk
    void stopsInANamedModule(Jdk jdk, @TempDir Path folder) {
        Program program = new Program(jdk, folder)
                .file("module-info.java", "module shop {}")
                .file("shop/Main.java", """
                        package shop;

                        public class Main {
                            private record Item(int cents) {}

                            public static void main(String[] args) {
                                var items = java.util.List.of(new Item(4), new Item(5));
                                int total = 0;
                                System.out.println("total " + total); // @here
                            }
                        }
                        """)
                .compile("-g");
        try (Session session = program.start(
                "break=Main.java:{@here} if items.size() == 2", "-p", "classes", "-m", "shop/shop.Main")) {
            session.type("total = items.stream().mapToInt(it -> it.cents).sum()")
                    .await("total ==> 9");
            session.type("new Main() { int size() { return items.size(); } }.size()")
                    .await("==> 2");
            session.type("/continue").await("total 9").awaitExit(0);
        }
    }

    @OnEachJdk
    void theEnvironmentTurnsStopsOffOrMakesThemFail(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, STOPS);
        ProcessBuilder process = program.process(program.command("console=stdio", "Main"));
        process.environment().put("RTDEBUG_DISABLE", "1");
        try (Session session = Session.start(process)) {
            assertThat(session.awaitExit(0)).isEqualTo("left by DISABLED\n");
        }
        process.environment().put("RTDEBUG_DISABLE", "fail");
        try (Session session = Session.start(process)) {
            assertThat(session.awaitExit(1)).contains("IllegalStateException", "RTDEBUG_DISABLE=fail");
        }
    }

    @OnEachJdk
    void aConfigFileThatOthersCanWriteIsSkipped(Jdk jdk, @TempDir Path folder) throws IOException {
        Program program = Program.of(jdk, folder, STOPS).file("rtdebug.conf", "log Main.main planted");
        Files.setPosixFilePermissions(folder.resolve("rtdebug.conf"), PosixFilePermissions.fromString("rw-rw-rw-"));
        try (Session session = program.start("console=none", "Main")) {
            assertThat(session.awaitExit(0))
                    .contains("skipped ./rtdebug.conf", "chmod go-w")
                    .doesNotContain("planted");
        }
    }
}
