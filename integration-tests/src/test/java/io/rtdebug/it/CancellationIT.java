package io.rtdebug.it;

import static io.rtdebug.it.support.Pty.CTRL_C;
import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Pty;
import io.rtdebug.it.support.Session;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

class CancellationIT {
    private static final String MAIN = """
            public class Main {
                static long turns;

                static void begin() {
                    System.out.println("under way");
                }

                static void spin() {
                    begin();
                    while (true) {
                        turns++;
                    }
                }

                public static void main(String[] args) {
                    int ended = 0;
                    System.out.println("ended " + ended + ", flag " + Thread.interrupted()); // @here
                }
            }
            """;
    private static final List<String> ENDLESS = List.of(
            "{ begin(); while (true) {} }",
            "{ begin(); new java.util.concurrent.CountDownLatch(1).await(); }",
            "{ begin(); java.util.stream.IntStream.iterate(0, i -> i).sum(); }",
            "spin()");

    @OnEachJdk
    void ctrlCEndsAnEvaluationAndTheStopSurvives(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, MAIN);
        try (Session session = Pty.start(program, Pty.quote(program.command("break=Main.java:{@here}", "Main")))) {
            for (String endless : ENDLESS) {
                session.awaitPrompt().type(endless).await("under way");
                session.press(CTRL_C).await("error: interrupted");
                session.awaitPrompt().type("++ended").await("ended ==> ");
            }
            assertThat(session.awaitPrompt().type("/continue").awaitExit(0)).contains("ended 4, flag false");
        }
    }
}
