package io.rtdebug.it.real;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.rtdebug.it.support.Installed;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Pty;
import io.rtdebug.it.support.Session;
import io.rtdebug.it.support.Shop;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Tests the fallbacks for macOS and Windows while running on Linux. A private mount namespace hides the files that
 * those two systems lack.
 */
class FallbackIT {
    private static final String HIDE_PROC = "mount -t tmpfs none /proc";
    private static final String HIDE_TTY = "mount --bind empty /dev/tty";
    private static final String HIDE_SHELL = "mount --bind empty \"$(command -v stty)\" && mount --bind empty /bin/sh";
    private static final String HIDE_ALL = HIDE_TTY + " && " + HIDE_SHELL + " && " + HIDE_PROC;

    @BeforeAll
    static void needsNamespaces() throws IOException, InterruptedException {
        assumeTrue(
                Pty.isInstalled("unshare")
                        && new ProcessBuilder("unshare", "-rm", "true").start().waitFor() == 0,
                "needs unshare -rm");
    }

    @OnEachJdk
    void runEditsLinesWithNoneOfThem(Jdk jdk, @TempDir Path folder) {
        runWithout(HIDE_ALL, jdk, folder);
    }

    @ParameterizedTest
    @ValueSource(strings = {HIDE_PROC, HIDE_TTY, HIDE_SHELL})
    void runEditsLinesWithoutAnyOne(String hiding, @TempDir Path folder) {
        runWithout(hiding, Jdk.running(), folder);
    }

    private static void runWithout(String hiding, Jdk jdk, Path folder) {
        Program program = Program.of(
                jdk,
                folder,
                Shop.SOURCE.replace(
                        "// @print", "\nSystem.out.println(\"read \" + new java.util.Scanner(System.in).next());"));
        String run = program.fill("run --break Main.java:{@stop} java -cp classes Main");
        try (Session session = without(hiding, jdk, program, run)) {
            mend(session.await("Stopped at Main.java"));
            session.await("total 42").type("typed").await("read typed", "status 0", "same modes");
            assertThat(session.output()).doesNotContain("WARNING", "line editing and TAB are off");
        }
    }

    @OnEachJdk
    void attachEditsLinesWithNoneOfThem(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, Shop.SOURCE);
        try (Session target =
                        program.start("console=socket," + Shop.BREAK, "Main").await("Connect with");
                Session session = without(
                        HIDE_ALL, jdk, program, "attach " + target.process().pid())) {
            mend(session.await("Attached to", "Stopped at Main.java"));
            target.await("total 42").awaitExit(0);
            session.await("status 0", "same modes");
        }
    }

    private static void mend(Session session) {
        session.awaitPrompt()
                .press("abandoned")
                .await("abandoned")
                .press(Pty.CTRL_C)
                .awaitPrompt();
        session.press("total = 39 + item.pri" + Pty.TAB).await("price").type("").await("total ==> 42");
        session.awaitPrompt().type("continue");
    }

    private static Session without(String hiding, Jdk jdk, Program program, String arguments) {
        // Without /proc, Linux's dynamic loader and the java launcher need LD_LIBRARY_PATH to find the JDK.
        program.file("empty", "")
                .file(
                        "hidden.sh",
                        hiding + " && export LD_LIBRARY_PATH=\"$JAVA_HOME/lib\" && exec java -jar "
                                + Pty.quote(List.of(Program.JAR.toString())) + " " + arguments);
        return Installed.shell(
                jdk,
                program,
                "before=$(stty -g); unshare -rm bash hidden.sh; echo \"status $?\"; [ \"$before\" = \"$(stty -g)\" ] && echo same modes");
    }
}
