package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import io.rtdebug.it.support.Shop;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/** Tests programs that are started in other ways than from a class path on a full JDK. */
class LaunchIT {
    @OnEachJdk
    void stopsInARuntimeWithoutACompiler(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, Shop.SOURCE);
        List<String> jlink = List.of(
                jdk.tool("jlink"),
                "-J-XX:TieredStopAtLevel=1",
                "--add-modules",
                "java.instrument",
                "--output",
                "runtime");
        try (Session session = Session.start(program.process(jlink))) {
            session.awaitExit(0);
        }
        List<String> command = program.command("console=stdio," + Shop.BREAK, "Main");
        command.set(0, folder.resolve("runtime/bin/java").toString());
        try (Session session = Session.start(program.process(command))) {
            session.awaitPrompt().type("ModuleLayer.boot().modules().size()").await("==> 2\n");
            Shop.assign(session).type("continue").await("total 42").awaitExit(0);
        }
    }

    @OnEachJdk
    void stopsInASourceFileRunDirectly(Jdk jdk, @TempDir Path folder) {
        Program program = new Program(jdk, folder).file("Main.java", Shop.SOURCE);
        try (Session session = program.start(Shop.BREAK, "Main.java")) {
            assertThat(Shop.mend(session)).contains("return total;");
        }
    }

    @OnEachJdk
    void theJarWorksUnderAnyNameInAnyFolder(Jdk jdk, @TempDir Path folder) throws IOException {
        Path jar = Files.copy(
                Program.JAR,
                Files.createDirectory(folder.resolve("my tools #1 100%")).resolve("a debugger.jar"));
        Program program = Program.of(
                jdk, folder, Shop.SOURCE.replace("return total;", "io.rtdebug.RuntimeDebugger.run(); return total;"));
        String java = jdk.tool("java");
        for (List<String> command : List.of(
                List.of(java, "-javaagent:" + jar, "-cp", "classes", "Main"),
                List.of(java, "-cp", "classes" + File.pathSeparator + jar, "Main"))) {
            ProcessBuilder process = program.process(command);
            process.environment().put("RTDEBUG_OPTS", "console=stdio");
            try (Session session = Session.start(process)) {
                if (command.contains("classes")) {
                    Shop.mend(session);
                } else {
                    // The variables of a stack frame that was running before the agent was loaded are read-only.
                    session.awaitPrompt()
                            .type("new Item(39).price() + item.price")
                            .await("==> 42")
                            .type("continue")
                            .await("total 6")
                            .awaitExit(0);
                }
            }
        }
        try (Session session = Session.start(program.process(List.of(java, "-jar", jar.toString())))) {
            session.type("6 * 7").await("==> 42").endInput().awaitExit(0);
        }
    }

    @OnEachJdk
    void theAgentGivenTwiceStopsOnce(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, Shop.SOURCE);
        String again = program.fill("-javaagent:" + Program.JAR + "=console=stdio," + Shop.BREAK);
        try (Session session = program.start(Shop.BREAK, again, "Main")) {
            assertThat(Shop.mend(session)).containsOnlyOnce("Stopped at");
        }
    }
}
