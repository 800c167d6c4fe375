package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;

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

/** Tests history, syntax highlighting and the pager, on a real terminal. */
class TerminalLivingIT {
    private static final String CTRL_R = "\022";
    private static final String MAIN = """
            public class Main {
                public static void main(String[] args) {
                    int total = 20;
                    io.rtdebug.RuntimeDebugger.run();
                    System.out.println("total is " + total);
                }
            }
            """;

    private static Session start(Program program) {
        return Pty.start(program, Pty.quote(program.command("", "Main")));
    }

    @OnEachJdk
    void aMultiLineEntryIsRecalledWholeInTheNextRun(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, MAIN);
        try (Session session = start(program)) {
            session.await("[Main.main main] rtdebug> ")
                    .type("total = total *")
                    .await("...> ")
                    .type("2")
                    .await("total ==> 40")
                    .awaitPrompt();
            session.type("\"other\".length()").await("==> 5").awaitPrompt();
            session.press(Pty.CTRL_D).awaitExit(0);
        }
        try (Session session = start(program)) {
            session.awaitPrompt()
                    .press(CTRL_R + "l *")
                    .await("bck-i-search")
                    .type("")
                    .await("total ==> 40")
                    .awaitPrompt();
            session.press(Pty.UP).type("").await("total ==> 80").awaitPrompt();
            assertThat(session.press(Pty.CTRL_D).awaitExit(0)).contains("total is 80");
        }
    }

    @OnEachJdk
    void typedJavaIsColouredAndLongOutputIsPaged(Jdk jdk, @TempDir Path folder) {
        try (Session session = start(Program.of(jdk, folder, MAIN))) {
            session.awaitPrompt()
                    .press("\"unique\"")
                    .awaitRaw("\033[32m\"")
                    .press(Pty.CTRL_C)
                    .awaitPrompt();
            session.type("|classes java.lang").await("java.lang.Boolean");
            assertThat(session.output()).doesNotContain("java.lang.Void");
            session.press("G").await("java.lang.").press("q").awaitPrompt();
            session.type("total = 1").await("total ==> 1").awaitPrompt();
            assertThat(session.press(Pty.CTRL_D).awaitExit(0)).contains("total is 1");
        }
    }

    @Test
    void whatAnotherThreadPrintsGoesAboveTheTypedLine(@TempDir Path folder) throws IOException {
        Program program = Program.of(Jdk.running(), folder, MAIN.replace("int total = 20;", """
                int total = 20;
                var out = System.out;
                new Thread(() -> {
                    try (var pipe = new java.io.FileInputStream("pipe")) {
                        out.println("news " + (pipe.read() + 2));
                    } catch (java.io.IOException e) {
                        throw new IllegalStateException(e);
                    }
                }).start();
                """));
        try (Session session = Pty.start(program, "mkfifo pipe; " + Pty.quote(program.command("", "Main")))) {
            session.awaitPrompt().press("total + 10").await("10");
            Files.writeString(folder.resolve("pipe"), "");
            session.await("news 1", "rtdebug> total + 10").type("0").await("==> 120");
        }
    }

    @Test
    void dumpsFollowTheWindowsWidth(@TempDir Path folder) {
        Program program = Program.of(Jdk.running(), folder, MAIN);
        try (Session session = Pty.start(program, "tty > device; " + Pty.quote(program.command("", "Main")))) {
            session.awaitPrompt()
                    .type("int[] row = new int[20]")
                    .awaitPrompt()
                    .type("p row")
                    .await("int[20] [0, 0,")
                    .awaitPrompt();
            try (Session stty = Session.start(program.process(List.of("sh", "-c", "stty cols 30 < $(cat device)")))) {
                stty.awaitExit(0);
            }
            // Wait for the prompt to be drawn again, which shows that the console has seen the new width.
            session.awaitPrompt().type("p row").await("int[20] [\n");
        }
    }
}
