package io.rtdebug.it.real;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.rtdebug.it.support.Installed;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Pty;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests {@code rtdebug run gradle}. Gradle itself runs on JDK 17, because Debian's Gradle runs on no newer JDK. The
 * JVMs that Gradle forks run on each JDK under test.
 */
class RunGradleIT {
    private static final String BUILD = """
            apply plugin: 'application'
            mainClassName = 'Main'
            sourceSets.test.compileClasspath += fileTree('lib')
            sourceSets.test.runtimeClasspath += fileTree('lib')
            run.standardInput = System.in
            test.environment = [:]
            if (project.hasProperty('fork')) { run.executable = fork }
            """;

    private static final String MAIN = """
            public class Main {
                static int total(int count) {
                    return 3 * count;
                }

                public static void main(String[] args) {
                    System.out.println("total " + total(2));
                    System.out.println("flags " + System.getenv("JAVA_TOOL_OPTIONS"));
                    System.out.println("read " + new java.util.Scanner(System.in).next());
                }
            }
            """;

    @Test
    void testAndRunStopWithADaemonThatKeepsNoAgent(@TempDir Path folder) throws IOException {
        assumeTrue(Pty.isInstalled("gradle") && Jdk.running().release() == 17, "needs Gradle, and JDK 17");
        Program program = new Program(Jdk.running(), folder)
                .file("build.gradle", BUILD)
                .file(
                        "gradle.properties",
                        "org.gradle.daemon.idletimeout=120000\norg.gradle.jvmargs=-XX:TieredStopAtLevel=1")
                .file("src/main/java/Main.java", MAIN)
                .file("src/test/java/MainTest.java", """
                        public class MainTest {
                            @org.junit.Test
                            public void total() {
                                org.junit.Assert.assertEquals(42, Main.total(2));
                            }
                        }
                        """);
        for (String library : List.of("junit", "hamcrest-core")) {
            Maven.copy(Applications.library(library), folder.resolve("lib/" + library + ".jar"));
        }
        String forks = Jdk.all().stream()
                .map(it -> "rtdebug run --break Main.total sh -c 'gradle run -Pfork=" + it.tool("java") + "'\n")
                .collect(Collectors.joining());
        try (Session session = Installed.shell(Jdk.running(), program, """
                export GRADLE_USER_HOME=$PWD/gradle-home GRADLE_OPTS=-XX:TieredStopAtLevel=1
                trap 'gradle --stop' EXIT; trap : INT
                rtdebug run gradle test
                %s
                echo plain | gradle --console=plain run; echo "status $?"
                gradle test; rtdebug run --break Main.total gradle test; echo "status $?"; read line
                """.formatted(forks))) {
            session.await("Starting a Gradle Daemon", "Stopped at MainTest.java", "expected:<42> but was:<6>")
                    .awaitPrompt();
            Path source = folder.resolve("src/main/java/Main.java");
            Files.writeString(source, MAIN.replace("3 *", "21 *"));
            session.type("reload")
                    .await("reloaded Main.java")
                    .awaitPrompt()
                    .type("retry")
                    .await("BUILD SUCCESSFUL");
            for (Jdk jdk : Jdk.all()) {
                session.await("Stopped at Main.java")
                        .awaitPrompt()
                        .type("Runtime.version().feature()")
                        .await("==> " + jdk.release());
                session.awaitPrompt()
                        .type("continue")
                        .await("total 42", "flags ")
                        .type("typed")
                        .await("read typed", "BUILD SUCCESSFUL");
            }
            session.await("flags null", "read plain", "status 0");

            // The script's last "gradle test" must run the tests and stop, although Gradle has just run them and
            // considers them up to date.
            session.await("Stopped at Main.java")
                    .awaitPrompt()
                    .type("ProcessHandle.current().pid() + \" is the worker\"")
                    .await("==> \"", " is the worker");
            ProcessHandle worker = Pattern.compile("(\\d+) is the worker")
                    .matcher(session.output())
                    .results()
                    .findFirst()
                    .flatMap(it -> ProcessHandle.of(Long.parseLong(it.group(1))))
                    .orElseThrow();
            assertThat(session.output()).containsOnlyOnce("Starting a Gradle Daemon");
            session.process()
                    .descendants()
                    .filter(it -> it.info().commandLine().orElse("").contains("rtdebug.jar run"))
                    .forEach(ProcessHandle::destroy);
            session.await("status 143");
            assertThat(RunScriptsIT.isRunning(worker)).isFalse();
            session.type("").awaitExit();
        }
    }
}
