package io.rtdebug.it.oracle;

import static io.rtdebug.it.oracle.PastVerdicts.answer;
import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.oracle.PastProgram.Moment;
import io.rtdebug.it.support.Jars;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Goes back to several moments of seeded generated programs. Each expression that is typed there must give what the
 * program itself computed at that moment, or be marked {@code (now)}, or be refused. Nothing that is typed there may
 * change what the program goes on to print.
 *
 * <p>{@code -Drtdebug.seed=N} chooses other programs, and {@code -Drtdebug.pastPrograms=N} runs that many of each kind.
 * A program that fails is left in its temporary folder.
 */
class PastOracleIT {
    private static final long SEED = Long.getLong("rtdebug.seed", 42);
    private static final int PROGRAMS = Integer.getInteger("rtdebug.pastPrograms", 1);
    private static final int LEAST_UNMARKED_PERCENT = 95;
    private static final int QUESTIONS_PER_INPUT = 5;

    /** A plain program keeps to one thread, to its own classes and to the JDK's common containers. */
    @OnEachJdk
    void plainProgramsAreNeverWrongAndSeldomMarked(Jdk jdk, @TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder) {
        checkAll(jdk, folder, false);
    }

    /** A wild program adds the changes of {@link PastHazards}, and is reloaded before the test goes back. */
    @OnEachJdk
    void wildProgramsAreNeverWrong(Jdk jdk, @TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder) {
        checkAll(jdk, folder, true);
    }

    private static void checkAll(Jdk jdk, Path folder, boolean isWild) {
        Path library = buildLibrary(jdk, folder.resolve("library"));
        SoftAssertions softly = new SoftAssertions();
        for (long seed = SEED; seed < SEED + PROGRAMS; seed++) {
            new Trial(jdk, folder.resolve("seed" + seed), library, seed, isWild).check(softly);
        }
        softly.assertAll();
    }

    private static Path buildLibrary(Jdk jdk, Path folder) {
        new Program(jdk, folder)
                .file("library/Keeper.java", PastClasses.LIBRARY)
                .compile("-g");
        return Jars.pack(folder.resolve("classes"), folder.resolve("library.jar"));
    }

    /** One program, which runs once under plain {@code java} and once under the debugger. */
    private static final class Trial {
        private final boolean isWild;
        private final String name;
        private final PastProgram source;
        private final Program program;
        private final List<String> plainJava;
        private final List<String> typedChanges = new ArrayList<>();

        Trial(Jdk jdk, Path folder, Path library, long seed, boolean isWild) {
            this.isWild = isWild;
            name = "%s program of seed %d on %s, in %s".formatted(isWild ? "wild" : "plain", seed, jdk, folder);
            // Each JDK gets different programs.
            source = new PastProgram(seed * 100 + jdk.release(), isWild);
            program = new Program(jdk, folder)
                    .withQuickJit()
                    .library(library)
                    .file("Main.java", source.main())
                    .file("Notes.java", source.notes())
                    .file("Model.java", PastClasses.MODEL)
                    .file("Fees.java", PastClasses.FEES)
                    .compile("-g");
            plainJava =
                    List.of(jdk.tool("java"), "-Dnoting=true", "-cp", "classes" + File.pathSeparator + library, "Main");
        }

        void check(SoftAssertions softly) {
            String plainOutput;
            try (Session session = Session.start(program.process(plainJava))) {
                plainOutput = session.awaitExit(0);
            }
            PastVerdicts verdicts = new PastVerdicts(plainOutput);
            String debuggedOutput = debug(verdicts);

            if (!verdicts.wrong().isEmpty()) {
                softly.fail(
                        "%s: %d answers are wrong and unmarked:%n%s",
                        name, verdicts.wrong().size(), String.join("\n", verdicts.wrong()));
            }
            softly.assertThat(said(debuggedOutput))
                    .as("%s: the output, after typing%n%s%n", name, String.join("\n", typedChanges))
                    .containsExactlyElementsOf(said(plainOutput));
            if (!isWild && verdicts.unmarkedPercent() < LEAST_UNMARKED_PERCENT) {
                softly.fail("%s: under %d%% unmarked; %s", name, LEAST_UNMARKED_PERCENT, verdicts.describeMarks());
            }
        }

        /** Visits the moments from the last to the first, and returns what the program printed before and after. */
        private String debug(PastVerdicts verdicts) {
            try (Session session = program.start("record=on,break=Main.java:{@end}", "Main")) {
                String beforeTheStop = session.awaitPrompt().output();
                if (isWild) {
                    program.file("Fees.java", PastClasses.EDITED_FEES);
                    assertThat(answer(session, "/reload"))
                            .as(name)
                            .contains("Fees")
                            .doesNotContain("error:");
                }
                for (int index = source.moments().size() - 1; index >= 0; index--) {
                    visit(session, source.moments().get(index), verdicts);
                }
                answer(session, "/present");
                return beforeTheStop
                        + "\n"
                        + session.forgetOutput().type("/continue").endInput().awaitExit(0);
            }
        }

        private void visit(Session session, Moment moment, PastVerdicts verdicts) {
            String line = program.fill("Main.java:{@" + moment.name() + "}");
            answer(session, "/break " + line);
            assertThat(answer(session, "/reverse-continue"))
                    .as("%s: going back to %s", name, moment.name())
                    .contains("Back at " + line + " ");
            // Most answers in a wild program are marked, so a group would nearly always have to be asked again.
            verdicts.ask(session, moment.questions(), isWild ? 1 : QUESTIONS_PER_INPUT);
            for (String change : moment.changes()) {
                String reply = answer(session, change).lines().findFirst().orElse("");
                typedChanges.add("%s: %s  [%s]".formatted(moment.name(), change, reply));
            }
        }

        private static List<String> said(String output) {
            return output.lines().filter(it -> it.startsWith("said| ")).toList();
        }
    }
}
