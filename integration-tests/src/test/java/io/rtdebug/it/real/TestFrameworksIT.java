package io.rtdebug.it.real;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jars;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests where {@code catch=tests} stops under JUnit 4 and TestNG, and where it does not. */
class TestFrameworksIT {
    @OnEachJdk
    void junit4(Jdk jdk, @TempDir Path folder) {
        Program program = with(jdk, folder, "junit", "hamcrest-core")
                .file("Main.java", """
                import org.junit.*;
                import org.junit.rules.*;

                @FixMethodOrder(org.junit.runners.MethodSorters.NAME_ASCENDING)
                @SuppressWarnings("deprecation")
                public class Main {
                    @Rule public ExpectedException rule = ExpectedException.none();

                    @Test(expected = IllegalStateException.class) public void aExpected() { throw new IllegalStateException(); }
                    @Test public void bAssumed() { Assume.assumeTrue(false); }
                    @Test public void cByRule() { rule.expect(IllegalStateException.class); throw new IllegalStateException(); }
                    @Test public void dAsserted() { Assert.assertThrows(Error.class, () -> { throw new Error(); }); }
                    @Test public void eMatcher() { Assert.assertThat(1, org.hamcrest.CoreMatchers.is(2)); }
                    @Test(expected = IllegalStateException.class) public void fOther() { throw new Error(); }
                    @Test(expected = IllegalStateException.class) public void gNone() {}
                    @Test public void hRuleRefuses() { rule.expectMessage("a"); throw new Error("b"); }
                    @Test(timeout = 1000) public void iTimed() { Assert.fail(); }

                    @Rule public ErrorCollector collector = new ErrorCollector();
                    @Test public void jCollected() { collector.checkThat(1, org.hamcrest.CoreMatchers.is(2)); }

                    @Test(expected = AssertionError.class) public void kSoftButExpected() { new ErrorCollector().addError(new AssertionError()); throw new AssertionError(); }
                    @Test public void lAfterAnIgnoredSoftFailure() { new ErrorCollector().addError(new Error("meant")); Assert.fail("real"); }
                    public static class Unmade {
                        public Unmade() { throw new IllegalStateException(); }
                        @Test public void never() {}
                    }

                    public static class Three extends junit.framework.TestCase {
                        public void testOld() { assertEquals(1, 2); }
                    }
                }
                """)
                .compile("-g");
        try (Session session =
                program.start("catch=tests", "org.junit.runner.JUnitCore", "Main", "Main$Unmade", "Main$Three")) {
            goOnFrom(session, "Main.eMatcher", "Main.fOther", "Main.gNone", "Main.hRuleRefuses");
            outlastTimeout(session, "Main.iTimed");
            goOnFrom(
                    session,
                    "Main.jCollected",
                    "Main.lAfterAnIgnoredSoftFailure",
                    "Main.lAfterAnIgnoredSoftFailure",
                    "Unmade.<init>",
                    "Three.testOld");
            String output = session.await("Failures: 8").awaitExit(1);
            assertThat(output).contains("test: eMatcher(Main)", "test: jCollected(Main)");
            assertThat(output.split("Stopped at", -1)).as(output).hasSize(11);
        }
    }

    @OnEachJdk
    void testNg(Jdk jdk, @TempDir Path folder) {
        Program program = with(jdk, folder, "testng", "jcommander", "slf4j-api")
                .file("Main.java", """
                import org.testng.*;
                import org.testng.annotations.*;

                public class Main {
                    @Test(expectedExceptions = RuntimeException.class) public void aExpected() { throw new IllegalStateException(); }
                    @Test public void bSkipped() { throw new SkipException("not today"); }
                    @Test public void cAsserted() { Assert.assertThrows(() -> { throw new Error(); }); }
                    @Test public void dArrays() { Assert.assertEquals(new int[] {1}, new int[] {2}); }
                    @Test(expectedExceptions = Error.class, expectedExceptionsMessageRegExp = "a.*")
                    public void eOtherMessage() { throw new Error("b"); }
                    @Test public void fSoft() { var soft = new org.testng.asserts.SoftAssert(); soft.fail(); soft.assertAll(); }
                    @Test(timeOut = 1000) public void gTimed() { Assert.fail(); }
                }
                """)
                .compile("-g");
        try (Session session = program.start(
                "catch=tests", "org.testng.TestNG", "-usedefaultlisteners", "false", "-testclass", "Main")) {
            goOnFrom(session, "Main.dArrays", "Main.eOtherMessage", "Main.fSoft");
            outlastTimeout(session, "Main.gTimed");
            String output = session.await("Passes: 3, Failures: 3, Skips: 1").output();
            assertThat(output).contains("test: Main.dArrays");
            assertThat(output.split("Stopped at", -1)).as(output).hasSize(5);
        }
    }

    @Test
    void testsInAJarStopInTheirOwnFrame(@TempDir Path folder) {
        Program program = with(Jdk.running(), folder, "junit", "hamcrest-core")
                .file("Main.java", """
                public class Main {
                    @org.junit.Test public void packed() { org.junit.Assert.assertEquals(1, 2); }
                }
                """)
                .compile("-g");
        Jars.pack(folder.resolve("classes"), folder.resolve("tests.jar"));
        assertThat(folder.resolve("classes/Main.class").toFile().delete()).isTrue();
        try (Session session = program.library(folder.resolve("tests.jar"))
                .start("catch=tests", "org.junit.runner.JUnitCore", "Main")) {
            goOnFrom(session, "Main.packed");
            assertThat(session.awaitExit(1)).containsOnlyOnce("Stopped at");
        }
    }

    private static Program with(Jdk jdk, Path folder, String... libraries) {
        Program program = new Program(jdk, folder);
        Stream.of(libraries).map(Applications::library).forEach(program::library);
        return program;
    }

    private static void goOnFrom(Session session, String... methods) {
        for (String method : methods) {
            session.await(method + " [thread").awaitPrompt().type("continue");
        }
    }

    /** Stays at the stop for longer than the test's timeout, and then returns from the test so that it passes. */
    private static void outlastTimeout(Session session, String method) {
        session.await(method + " [thread")
                .awaitPrompt()
                .type("Thread.sleep(1200)")
                .awaitPrompt()
                .type("return");
    }
}
