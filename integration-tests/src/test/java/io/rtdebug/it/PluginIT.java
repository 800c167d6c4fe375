package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jars;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests plugins built as their authors would build them: compiled against only the rtdebug jar, and packed into a jar
 * of their own.
 */
class PluginIT {
    private static final String MONEY = """
            package acme;

            import io.rtdebug.console.plugin.*;
            import java.util.*;

            public class Money implements Plugin, Profile {
                public String name() { return "money"; }
                public List<String> plugins(List<String> standard) { return List.of("money", "timing"); }
                public Map<String, String> settings() { return Map.of("elements", "1"); }

                public void install(Repl repl) {
                    repl.addCommand(Command.of("double", "EXPR", "twice a value", it -> repl.println("twice " + 2 * (int) repl.evaluate(it))));
                    repl.addPrinter(value -> value instanceof java.math.BigDecimal amount ? "EUR " + amount : null);
                    repl.addCompleter(text -> Completions.ofWords(text, List.of("vatRate")));
                    repl.wrapEvaluation((java, evaluation) -> evaluation.accept(java.replace("vatRate", "19")));
                }

                public static class Broken implements Plugin {
                    public String name() { return "broken"; }

                    public void install(Repl repl) {
                        repl.addCommand(Command.of("half", "", "never kept", it -> {}));
                        throw new IllegalStateException("no licence");
                    }
                }
            }
            """;
    private static final String MAIN = """
            public class Main {
                public static void main(String[] args) {
                    int cents = 21;
                    io.rtdebug.RuntimeDebugger.run();
                }
            }
            """;

    private static Path pluginJar(Jdk jdk, Path folder, Path jar) throws IOException {
        String services = "classes/META-INF/services/io.rtdebug.console.plugin.";
        new Program(jdk, folder.resolve("plugin"))
                .file("acme/Money.java", MONEY)
                .file(services + "Plugin", "acme.Missing\nacme.Money$Broken\nacme.Money\n")
                .file(services + "Profile", "acme.Money\n")
                .compile();
        Jars.pack(folder.resolve("plugin/classes"), jar);
        Files.setPosixFilePermissions(jar, PosixFilePermissions.fromString("rw-r--r--"));
        return jar;
    }

    @OnEachJdk
    void aJarInThePluginsFolderAddsToTheConsoleAndWhatIsBrokenIsSkipped(Jdk jdk, @TempDir Path folder)
            throws IOException {
        pluginJar(jdk, folder, folder.resolve("home/plugins/money.jar"));
        try (Session session = Program.of(jdk, folder, MAIN)
                .file("home/plugins/junk.jar", "text")
                .start("", "Main")) {
            session.await("junk.jar", "acme.Missing", "no licence", "Stopped at");
            session.type("/double cents").await("twice 42");
            session.type("/double 1 / 0").await("exception: java.lang.ArithmeticException");
            session.type("List.of(new BigDecimal(vatRate))").await("[EUR 19]");
            session.type("/complete vatR").await("\nvatRate\n");
            session.type("/half").await("error: there is no command 'half'");
            session.type("/continue").awaitExit(0);
        }
    }

    @OnEachJdk
    void aProfileFromTheClassPathChoosesPluginsAndSettings(Jdk jdk, @TempDir Path folder) throws IOException {
        Program program =
                Program.of(jdk, folder, MAIN).library(pluginJar(jdk, folder, folder.resolve("lib/money.jar")));
        try (Session session = program.start("profile=money", "Main")) {
            session.type("List.of(vatRate, 2)").await("[19, ... 2 in all]", "took");
            session.type("/continue").awaitExit(0);
        }
        try (Session session = program.start("profile=mony", "Main")) {
            assertThat(session.awaitExit(2)).contains("did you mean 'money'");
        }
    }

    @OnEachJdk
    void theJarAloneIsAConsole(Jdk jdk, @TempDir Path folder) {
        Program program = new Program(jdk, folder)
                .file("shop/Tax.java", "package shop; class Tax { static int on(int net) { return net / 5; } }")
                .compile()
                .file("start", "package shop");
        ProcessBuilder process = program.process(List.of(
                jdk.tool("java"), "-jar", Program.JAR.toString(), "--class-path", "classes", "--rcfile", "start"));
        process.environment().put("RTDEBUG_OPTS", "console=stdio");
        try (Session session = Session.start(process)) {
            session.type("Stream.of(50, 100).mapToInt(Tax::on).sum()").await("$1 ==> 30");
            assertThat(session.endInput().awaitExit(0)).doesNotContain("error", "WARNING");
        }
    }
}
