package io.rtdebug.it.real;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Editor;
import io.rtdebug.it.support.Installed;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Pty;
import io.rtdebug.it.support.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests {@code rtdebug run mvn} on the projects in {@code src/test/projects}. */
class RunMavenIT {
    @OnEachJdk
    void verifyStopsInEachModuleAndFrameworkAndEndsGreenOnceMended(Jdk jdk, @TempDir Path folder) throws IOException {
        try (Session session = maven(jdk, folder, "modules", "", "verify")) {
            session.await("Stopped at PricesTest.java", "expected:<600> but was:<450>")
                    .awaitPrompt();
            session.type("System.getProperty(\"from\")")
                    .await("==> \"argLine\"")
                    .awaitPrompt();
            Path source = folder.resolve("junit4/src/main/java/shop/Prices.java");
            Files.writeString(source, Files.readString(source).replace("grams / 500", "(grams + 499) / 500"));
            session.type("reload").await("reloaded Prices.java").awaitPrompt().type("rerun");
            session.await("Tests run: 1, Failures: 0");

            // There are two forked JVMs, and the second waits until the first releases the terminal.
            session.await("waits at ");
            for (int fork = 0; fork < 2; fork++) {
                session.type("getClass().getName().substring(0, 4) + \"!\"")
                        .await("==> \"shop!\"")
                        .awaitPrompt()
                        .type("return");
                session.await(fork == 0 ? "Stopped at " : "Tests run: 2, Failures: 0");
            }

            // This stop is in a Failsafe test, in code from another module's jar.
            session.await("Stopped at Prices.java", "IllegalArgumentException: -1")
                    .awaitPrompt();
            session.type("return 0").await("Tests run: 1, Failures: 0", "BUILD SUCCESS");
            assertThat(session.awaitExit(0)).doesNotContain("Corrupted", "nothing stopped");
        }
        assertThat(folder.resolve("junit4/target/site/jacoco/jacoco.csv"))
                .content()
                .containsPattern("shop,Prices,\\d+,[1-9]");
    }

    @OnEachJdk
    void execJavaStopsInMavensOwnJvmButNotInMavensCode(Jdk jdk, @TempDir Path folder) throws IOException {
        // Maven's own code calls executeMojo, and throws and catches many ClassNotFoundExceptions. The debugger must
        // not stop for the call or for the exceptions.
        String flags =
                "--break org.apache.maven.plugin.DefaultBuildPluginManager.executeMojo --catch ClassNotFoundException --catch uncaught";
        try (Session session = maven(jdk, folder, "modules", flags, "-pl", "junit4", "compile", "exec:java")) {
            session.await("Stopped at Prices.java", "IllegalArgumentException: -1")
                    .awaitPrompt()
                    .type("return 5");
            String output = session.await("cents 5", "BUILD SUCCESS", "executeMojo never bound")
                    .awaitExit(0);
            assertThat(output).containsOnlyOnce("Stopped at");
        }
    }

    @OnEachJdk
    void springsTestsStopWhereTheUsersCodeThrew(Jdk jdk, @TempDir Path folder) throws IOException {
        try (Session session = maven(jdk, folder, "service", "", "test")) {
            session.await("Stopped at Orders.java", "NoSuchElementException")
                    .awaitPrompt()
                    .type("id")
                    .await("id ==> 99");
            session.awaitPrompt()
                    .type("retry")
                    .await("running ServiceTest.aProxyPassesItOn again", "Stopped at Orders.java");
            session.awaitPrompt().type("continue").await("Stopped at Counter.java", "ServletException", "post-mortem");
            session.awaitPrompt().type("name").await("name ==> \"bob\"");
            session.awaitPrompt()
                    .type("continue")
                    .await("Stopped at ServiceTest.java", "ArgumentsAreDifferent", "verify(mock)");
            session.awaitPrompt()
                    .type("continue")
                    .await("Stopped at ServiceTest.java", "UnnecessaryStubbingException", "->", "when(mock");
            session.awaitPrompt().type("continue").await("Tests run: 5, Failures: 1, Errors: 3");
            assertThat(session.awaitExit(1).split("Stopped at", -1)).hasSize(6);
        }
    }

    @OnEachJdk
    void springBootRunStepsThroughAProxyAndEndsAtCtrlC(Jdk jdk, @TempDir Path folder) throws IOException {
        try (Session session = maven(jdk, folder, "service", "--break Counter.total", "spring-boot:run")) {
            session.await("Stopped at Counter.java")
                    .awaitPrompt()
                    .type("step")
                    .await("Stopped at Orders.java", "in Orders.total");
            session.awaitPrompt().type("id = 1").await("id ==> 1").awaitPrompt().type("finish");
            session.await("Stopped at Counter.java", "Orders.total returned ==> 1500")
                    .awaitPrompt();
            List<ProcessHandle> jvms = session.process()
                    .descendants()
                    .filter(it -> it.info().command().orElse("").endsWith("/java"))
                    .toList();
            // Spring Boot's plugin takes Ctrl-C as the normal end of its goal.
            session.type("continue").await("total 1500").press(Pty.CTRL_C).await("BUILD SUCCESS", "status 0");
            assertThat(jvms).hasSize(3).noneMatch(RunScriptsIT::isRunning);
        }
    }

    @OnEachJdk
    void theRecordLeadsFromAFailedAssertionToTheFaultyLine(Jdk jdk, @TempDir Path folder) throws IOException {
        try (Session session = maven(jdk, folder, "invoice", "--record", "test")) {
            session.await("Stopped at InvoiceTest.java:28", "expected: <900> but was: <1000>")
                    .awaitPrompt();
            session.forgetOutput()
                    .type("trail 99")
                    .await("the record starts here", "invoice.add(250, 4)", "returned 1000")
                    .awaitPrompt();
            assertThat(session.output()).as("the test before").doesNotContain("1077");
            session.type("reverse-step")
                    .await("Back at Invoice.java:16 in Invoice.total", "[past: Invoice.total main]");
            session.type("origin cents")
                    .await("Back at Invoice.java:12", "old ==> 1000", "new ==> 1000")
                    .awaitPrompt();
            session.type("origin rebate")
                    .await("Back at Invoice.java:11", "new ==> 0")
                    .awaitPrompt();
            session.press("perc\t")
                    .await("percent")
                    .type(" + cents")
                    .await("==> 1010")
                    .awaitPrompt();
            Path source = folder.resolve("src/main/java/shop/Invoice.java");
            Files.writeString(source, Files.readString(source).replace("(percent / 100)", "percent / 100"));
            session.type("reload").await("reloaded Invoice.java").awaitPrompt().type("rerun");
            session.await("Tests run: 2, Failures: 0").awaitExit(0);
        }
    }

    @Test
    void anEditorLaunchesTheTestsAndStopsAtTheFailure(@TempDir Path folder) throws IOException {
        Maven.copy(Path.of("src", "test", "projects", "invoice"), folder);
        try (Editor editor = new Editor(Jdk.running(), new Program(Jdk.running(), folder)).allowingDownloads()) {
            editor.ask("setExceptionBreakpoints", "filters", List.of("tests"));
            editor.ask("launch", "command", Maven.command(Maven.REPOSITORY, "-B", "test"), "cwd", folder.toString());
            editor.ask("configurationDone");
            int thread = editor.awaitStop("exception");
            assertThat(editor.top(thread).toString()).contains("InvoiceTest.tenPercentOff", "\"line\":28");
            editor.evaluate(thread, "repl", "/return");
            editor.await("exited", "\"exitCode\":0");
            assertThat(editor.output("stdout"))
                    .contains("Tests run: 2, Failures: 0")
                    .doesNotContain("Corrupted");
        }
    }

    private static Session maven(Jdk jdk, Path folder, String project, String flags, String... goals)
            throws IOException {
        Maven.copy(Path.of("src", "test", "projects", project), folder);
        String run = "rtdebug run " + flags + " " + Pty.quote(Maven.command(Maven.REPOSITORY, goals));
        return Installed.shell(
                        jdk,
                        new Program(jdk, folder),
                        "export JAVA_TOOL_OPTIONS=-XX:TieredStopAtLevel=1; trap : INT; " + run
                                + "; s=$?; echo \"status $s\"; exit $s")
                .allowingDownloads();
    }
}
