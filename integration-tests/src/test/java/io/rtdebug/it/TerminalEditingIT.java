package io.rtdebug.it;

import static io.rtdebug.it.support.Pty.CTRL_C;
import static io.rtdebug.it.support.Pty.CTRL_D;
import static io.rtdebug.it.support.Pty.LEFT;
import static io.rtdebug.it.support.Pty.TAB;
import static io.rtdebug.it.support.Pty.UP;
import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Pty;
import io.rtdebug.it.support.Session;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests what the keys do at the prompt, on a real terminal. */
class TerminalEditingIT {
    private static final String COLOUR = "\\e\\[([0-9]+;)*(3[0-8]|9[0-7])[;m]";
    private static final String MAIN = """
            public class Main {
                static void nap() throws InterruptedException {
                    System.out.println("napping");
                    new java.util.concurrent.CountDownLatch(1).await();
                }

                public static void main(String[] args) {
                    String greeting = "hello";
                    System.out.println("left by " + io.rtdebug.RuntimeDebugger.run());
                }
            }
            """;

    @TempDir
    Path folder;

    @OnEachJdk
    void completesEditsAndRecallsWithoutWarnings(Jdk jdk) {
        try (Session session = stop(jdk, "")) {
            session.type("gree" + TAB + ".toUpperC" + TAB + ").tri" + TAB).await("==> \"HELLO\"");
            session.awaitPrompt().press("greeting.strip" + TAB).await("stripLeading", "stripTrailing");
            session.press(CTRL_C).type("1 + 2" + LEFT + "4").await("==> 43");
            session.type(UP + "0").await("==> 421");
            session.awaitPrompt().press(CTRL_D).await("left by CONTINUE");
            assertThat(session.awaitExit(0)).doesNotContain("WARNING", "error:", "line editing");
            assertThat(session.rawOutput()).containsPattern(COLOUR);
        }
    }

    @Test
    void passesJavaOnAsItWasTypedOrPasted() {
        try (Session session = stop(Jdk.running(), "")) {
            session.type("!!greeting.isEmpty() ? 0 : \"a\\\\b  é\".length()").await("==> 6");
            session.type("Math.max(1,").await("...> ").type(TAB + "22)").await("==> 22");
            session.type(UP + " + 1").await("==> 23");
            session.type("\033[200~greeting\r\t.length()\033[201~").await("==> 5");
        }
    }

    @Test
    void ctrlCClearsALineAndTwiceLeavesWithoutSignallingAnyone() {
        try (Session session = stop(Jdk.running(), "trap 'echo signalled' INT;")) {
            session.press("junk" + CTRL_C).type("6 * 7").await("==> 42");
            session.awaitPrompt().press(CTRL_C).await("Ctrl-C again");
            session.press(CTRL_C).await("left by INTERRUPT");
            assertThat(session.awaitExit(0)).doesNotContain("signalled");
        }
    }

    @Test
    void ctrlCInterruptsAnEvaluationAndKeepsWhatWasTypedAhead() {
        try (Session session = stop(Jdk.running(), "trap 'echo signalled' INT;")) {
            session.type("nap()").await("napping");
            session.type("6 * 7").press(CTRL_C).await("==> 42");
            session.type("/continue").await("left by CONTINUE");
            assertThat(session.awaitExit(0)).doesNotContain("signalled");
        }
    }

    @Test
    void honoursNoColor() {
        try (Session session = stop(Jdk.running(), "NO_COLOR=1")) {
            session.press("greeting.strip" + TAB).await("stripLeading");
            session.press(CTRL_C).type("nosuch").await("error:").awaitPrompt();
            assertThat(session.rawOutput()).doesNotContainPattern(COLOUR);
        }
    }

    @Test
    void sendsADumbTerminalNoEscapes() {
        try (Session session = stop(Jdk.running(), "TERM=dumb")) {
            session.press("junk" + CTRL_C).awaitPrompt();
            session.type("Math.max(1,").await("...> ").type("23\1772)").await("==> 22");
            session.awaitPrompt().press(CTRL_D).await("left by CONTINUE").awaitExit(0);
            assertThat(session.rawOutput()).doesNotContain("\033");
        }
    }

    private Session stop(Jdk jdk, String shellPrefix) {
        Program program = Program.of(jdk, folder, MAIN);
        return Pty.start(program, shellPrefix + " " + Pty.quote(program.command("", "Main")))
                .awaitPrompt();
    }
}
