package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.JUnitProgram;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests the {@code rerun} command under JUnit. Also tests that the debugger stops at failures that only the test
 * framework knows of.
 */
class RerunIT {
    private static final String POSTAGE = """
            class Postage {
                static int cost(int stamps) {
                    int each = 50; // @each
                    return stamps * each; // @return
                }
            }
            """;
    private static final String TEST = """
            import static org.junit.jupiter.api.Assertions.*;
            import org.junit.jupiter.api.*;
            @TestMethodOrder(MethodOrderer.MethodName.class)
            class PostageTest {
                static void expect(int wanted, int got) {
                    assertEquals(wanted, got); // @helper
                }
                @Test void a() {
                    expect(170, Postage.cost(2));
                }
                @Test void b() {
                    try {
                        Postage.cost(0);
                        System.out.println("b has run to its end");
                    } catch (Throwable swallowed) {
                        System.out.println("swallowed " + swallowed);
                    }
                }
            }
            """;

    private static Program program(Jdk jdk, Path folder) {
        return JUnitProgram.of(jdk, folder)
                .file("Postage.java", POSTAGE)
                .file("PostageTest.java", TEST)
                .compile("-g");
    }

    @OnEachJdk
    void oneTestIsRecordedMendedFromThePastAndEndsGreen(Jdk jdk, @TempDir Path folder) {
        Program program = program(jdk, folder);
        try (Session session = JUnitProgram.start(program, "catch=tests", "PostageTest")) {
            session.await(program.fill("Stopped at PostageTest.java:{@helper}"), "test: PostageTest > a()");
            session.type("rerun now").await("error: rerun takes nothing, or the word record");
            session.type("reverse-step").await("error:", "'rerun record'");
            session.type("rerun record").await("running PostageTest.a again, recorded", "test: PostageTest > a()");
            session.type("break Postage.java:" + program.fill("{@return}"));
            session.type("reverse-continue").await(program.fill("Back at Postage.java:{@return}"));
            session.type("each").await("==> 50").type("delete 2");

            program.file("Postage.java", POSTAGE.replace("50", "85"));
            session.type("reload").await("'rerun' runs the test anew").type("break PostageTest.b");
            session.type("rerun").await("running PostageTest.a again;", "in PostageTest.b");
            session.type("reverse-step").await("error: nothing has been recorded");
            session.type("continue").await("2 tests successful").awaitExit(0);
        }
    }

    @OnEachJdk
    void aTestThatFailsAgainIsReportedWithOneCallOfItsMethod(Jdk jdk, @TempDir Path folder) {
        try (Session session = JUnitProgram.start(program(jdk, folder), "catch=tests", "PostageTest")) {
            String output = session.type("rerun").type("rerun").type("continue").awaitExit(1);

            assertThat(output)
                    .containsOnlyOnce("PostageTest.a(PostageTest.java")
                    .doesNotContain("Rtdebug", "io.rtdebug");
        }
    }

    @OnEachJdk
    void aTestThatCatchesThrowableRunsToItsEndFirst(Jdk jdk, @TempDir Path folder) {
        try (Session session = JUnitProgram.start(
                program(jdk, folder), "catch=tests,break=Postage.cost if stamps == 0", "PostageTest")) {
            session.await("test: PostageTest > a()").type("continue").await("in Postage.cost");
            session.type("rerun")
                    .await("running PostageTest.b again", "first runs on to its end", "b has run to its end");
            session.await("in Postage.cost").type("continue").await("b has run to its end", "1 tests failed");

            assertThat(session.awaitExit(1)).doesNotContain("swallowed");
        }
    }

    @OnEachJdk
    void aFailureInNoneOfTheUsersCodeIsNamedAtTheEnd(Jdk jdk, @TempDir Path folder) {
        Program program =
                JUnitProgram.of(jdk, folder).file("LateTest.java", """
                import org.junit.jupiter.api.*;
                class LateTest {
                    @Test void unresolved(java.io.Reader nobodyMakesOne) {}
                    @TestFactory Object malformed() {
                        return "no test";
                    }
                }
                """).compile("-g");
        try (Session session = JUnitProgram.startUnderRun(program, "LateTest")) {
            String[] lines = session.endInput().awaitExit(1).split("\n");

            assertThat(lines[lines.length - 1])
                    .startsWith("rtdebug: nothing stopped: 2 tests failed")
                    .contains("LateTest > unresolved(Reader)", "LateTest > malformed()");
        }
    }
}
