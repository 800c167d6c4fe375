package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Checks that no input, however malformed, resumes the paused program or prints a stack trace of the console's own
 * code.
 */
class BadInputIT {
    private static final String MAIN = """
            public class Main {
                public static void main(String[] args) {
                    int total = 6;
                    System.out.println("total " + total); // @here
                }
            }
            """;
    // The commands to try. Those that resume the paused program, run other programs or write files are left out.
    private static final List<String> COMMANDS = List.of(
            ("help locals p x break tbreak log action breakpoints delete enable disable ignore list file search where"
                            + " complete check type import package vars methods statics doc history alias set plugin up down frame threads thread watch display trace catch")
                    .split(" "));
    private static final List<String> PIECES = List.of(
            "total",
            "args",
            "Main",
            "Main.java",
            "main",
            "if",
            "load",
            "depth",
            "1",
            "4",
            "0",
            "99999999999",
            "-",
            ".",
            ":",
            "=",
            " ",
            " ",
            "#",
            "*",
            "!",
            "()",
            "{}",
            "[]",
            ")",
            "\"",
            "\\",
            ",",
            "é",
            "-b");

    @Test
    void seededCommandLinesGiveAResultOrAnError(@TempDir Path folder) {
        Random random = new Random(Long.getLong("rtdebug.seed", 3));
        try (Session session = Program.of(Jdk.running(), folder, MAIN).start("break=Main.java:{@here}", "Main")) {
            for (int round = 0; round < 1200; round++) {
                String arguments = random.ints(random.nextInt(5), 0, PIECES.size())
                        .mapToObj(PIECES::get)
                        .collect(Collectors.joining());
                // The random command may be unfinished, so that the console waits for more. The ";)" that follows is
                // invalid Java, and so always ends the input.
                session.type("/" + COMMANDS.get(random.nextInt(COMMANDS.size())) + " " + arguments)
                        .type(";)");
            }
            String output = session.type("; \"still \" + \"here\"").endInput().awaitExit(0);
            assertThat(output.lines()
                            .filter(it -> it.contains("failed on this input") || it.contains("failed at a probe")))
                    .as(output)
                    .isEmpty();
            assertThat(output).contains("\"still here\"", "\ntotal ");
        }
    }

    @Test
    void inputPastTheLimitsIsRefusedUnderASmallHeap(@TempDir Path folder) {
        Program program = Program.of(Jdk.running(), folder, MAIN);
        IntStream.range(0, 40).forEach(i -> program.file(i + ".txt", "source " + (i + 1) + ".txt"));
        try (Session session = program.start("break=Main.java:{@here}", "-Xmx32m", "Main")) {
            session.type("(".repeat(5000) + "1").await("error: brackets are nested more than 200 deep");
            session.type("1" + " + 1".repeat(30_000)).await("error: the input is longer than 100000 characters");
            session.type("x".repeat(3_000_000)).await("error: skipping an input line longer than 1 MiB");
            session.type("~".repeat(50_000) + "1").await("error: ");
            session.type("source 0.txt").await("error: files source each other more than 32 deep");
            assertThat(session.type("total = 7").type("continue").awaitExit(0))
                    .contains("total 7")
                    .doesNotContain("failed on this input");
        }
    }
}
