package io.rtdebug.it.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.LongMethods;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Recursion;
import io.rtdebug.it.support.Session;
import io.rtdebug.it.support.ShortLivedObjects;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/**
 * Checks that probes (the code that the agent inserts) do not change the JIT's decisions. With {@code -Xbatch} those
 * decisions do not depend on timing.
 */
class CostIT {
    private static final String COMPILED = "Main::work (";

    private static Program longMethod(Jdk jdk, Path folder, int lines) {
        return Program.of(jdk, folder, """
                public class Main {
                    static int work(int n) {
                        int first = n; // @first
                %s    }
                    public static void main(String[] args) {
                        long sum = 0;
                        for (int n = 0; n < 3000; n++) {
                            sum += work(n);
                        }
                        System.out.println("last " + work(-5));
                    }
                }
                """.formatted(LongMethods.body(lines, "")));
    }

    private static Session showingCompilation(Program program, String options) {
        return program.start(
                options, "-Xbatch", "-XX:+PrintCompilation", "-XX:CompileCommand=compileonly,Main::work", "Main");
    }

    @OnEachJdk
    void aLongMethodIsStillCompiled(Jdk jdk, @TempDir Path folder) {
        for (int lines : new int[] {45, 300, 650}) {
            Program program = longMethod(jdk, folder.resolve("" + lines), lines);
            for (String options : List.of("catch=uncaught", "break=Main.java:{@middle} if n < -5")) {
                try (Session session = showingCompilation(program, options)) {
                    assertThat(session.endInput().awaitExit(0))
                            .as("%d lines, %s", lines, options)
                            .contains(COMPILED);
                }
            }
        }
    }

    @OnEachJdk
    void aLongMethodCanBeSteppedAssignedAndRetried(Jdk jdk, @TempDir Path folder) {
        Program program = longMethod(jdk, folder, 300);
        try (Session session = showingCompilation(program, "break=Main.java:{@last} if n < 0")) {
            session.await(COMPILED, program.fill("Stopped at Main.java:{@last}"))
                    .type("retry")
                    .await(program.fill("Stopped at Main.java:{@last}"))
                    .type("v0 = 40; v11 = 2;")
                    .type("next")
                    .await("last 42", "in Main.main")
                    .type("continue")
                    .awaitExit(0);
        }
    }

    @OnEachJdk
    void anAssignmentFarFromTheBreakpointIsRefusedWithAMendThatWorks(Jdk jdk, @TempDir Path folder) {
        Program program = longMethod(jdk, folder, 300);
        try (Session session = program.start("break=Main.java:{@first} if n < 0", "Main")) {
            session.awaitPrompt()
                    .type(program.fill("continue Main.java:{@last}"))
                    .await(program.fill("Stopped at Main.java:{@last}"))
                    .type("v0 = 40")
                    .await("error:", "set one where you want to assign, and 'retry'")
                    .type("delete 1")
                    .type(program.fill("break Main.java:{@last}"))
                    .type("retry")
                    .await(program.fill("Stopped at Main.java:{@last}"))
                    .type("v0 = 40; v11 = 2;")
                    .type("continue")
                    .await("last 42")
                    .awaitExit(0);
        }
    }

    @OnEachJdk
    void aMethodWithNoRoomForAllItsMarksStepsOnFromItsBreakpointAndTellsOfTheRest(Jdk jdk, @TempDir Path folder) {
        Program program = longMethod(jdk, folder, 650);
        try (Session session =
                program.start("break=Main.java:{@first} if n < 0,break=Main.java:{@middle} if n < 0", "Main")) {
            session.awaitPrompt()
                    .type("next")
                    .await("Stopped at Main.java:4 ")
                    .type("retry")
                    .await(program.fill("Stopped at Main.java:{@first}"));
            for (int line = 4; !session.output().contains("may pass over some"); line++) {
                assertThat(session.output()).contains("Main.java:" + (line - 1) + " ");
                session.type("next").await("Stopped at");
                session.awaitPrompt();
            }
        }
    }

    @OnEachJdk
    void marksKeepInliningAndEscapeAnalysis(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, ShortLivedObjects.MAIN);
        try (Session session = program.start("", "-Xbatch", "Main")) {
            assertThat(session.awaitExit(0).strip()).as("bytes per call").isEqualTo("0");
        }
    }

    @OnEachJdk
    void marksKeepNineTenthsOfTheDepthOfRecursion(Jdk jdk, @TempDir Path folder) {
        Program program = Program.of(jdk, folder, Recursion.MAIN);
        // The C1 compiler is not tested. Without probes, C1 inlines a method this small into itself, which halves the
        // number of stack frames.
        for (String mode : List.of("-Xint", "-XX:-TieredCompilation")) {
            int plain = Recursion.depth(program, "exclude=Main", mode);
            assertThat(Recursion.depth(program, "", mode)).as(mode).isGreaterThan(plain * 9 / 10);
        }
    }
}
