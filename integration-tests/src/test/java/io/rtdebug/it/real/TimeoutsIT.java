package io.rtdebug.it.real;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.JUnitProgram;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/**
 * Checks that pausing a test in the debugger does not trigger that test's timeout, and does not disable another test's
 * timeout.
 */
class TimeoutsIT {
    /** Evaluating this expression takes longer than these tests' timeouts, however fast the machine is. */
    private static final String OUTLAST = "new CountDownLatch(1).await(2100, TimeUnit.MILLISECONDS)";

    @OnEachJdk
    void aTestThatHangsBesideAPausedOneStillTimesOut(Jdk jdk, @TempDir Path folder) {
        Program program = JUnitProgram.of(jdk, folder)
                .file("classes/junit-platform.properties", """
                junit.jupiter.execution.parallel.enabled = true
                junit.jupiter.execution.parallel.mode.default = concurrent
                junit.jupiter.execution.parallel.config.strategy = fixed
                junit.jupiter.execution.parallel.config.fixed.parallelism = 3
                """)
                .file("BothTest.java", """
                import java.util.concurrent.*;
                import org.junit.jupiter.api.*;
                class BothTest {
                    static final CountDownLatch HANGING = new CountDownLatch(1);
                    static final CountDownLatch TIMED_OUT = new CountDownLatch(1);
                    @Test void paused() throws Exception {
                        HANGING.await();
                        System.out.println("going on"); // @stop
                    }
                    @Test @Timeout(2) void hangs() throws Exception {
                        HANGING.countDown();
                        try {
                            new CountDownLatch(1).await();
                        } finally {
                            TIMED_OUT.countDown();
                        }
                    }
                }
                """)
                .compile("-g");
        try (Session session = JUnitProgram.start(program, "break=BothTest.java:{@stop},catch=tests", "BothTest")) {
            session.await("Stopped at")
                    .type("TIMED_OUT.await(60, TimeUnit.SECONDS)")
                    .await("==> true");
            session.type("quit").await("1 tests successful", "1 tests failed").awaitExit(1);
        }
    }

    @OnEachJdk
    void aTimeoutBeginsAnewAfterAStopAndARealOneStopsOnce(Jdk jdk, @TempDir Path folder) {
        Program program =
                JUnitProgram.of(jdk, folder).file("SlowTest.java", """
                import java.util.concurrent.*;
                import org.junit.jupiter.api.*;
                @TestMethodOrder(MethodOrderer.MethodName.class)
                class SlowTest {
                    static void pause() {
                        System.out.println("going on"); // @stop
                    }
                    @Test void a() {
                        Assertions.assertTimeout(java.time.Duration.ofSeconds(2), SlowTest::pause);
                    }
                    @Test @Timeout(1) void b() throws Exception {
                        pause();
                        new CountDownLatch(1).await(); // @interrupted
                    }
                    @Test @Timeout(value = 1, threadMode = Timeout.ThreadMode.SEPARATE_THREAD) void c() throws Exception {
                        new CountDownLatch(1).await(); // @abandoned
                    }
                }
                """).compile("-g");
        try (Session session = JUnitProgram.start(program, "break=SlowTest.java:{@stop},catch=tests", "SlowTest")) {
            session.await("in SlowTest.pause").type(OUTLAST).type("continue");
            session.await("in SlowTest.pause").type("continue");
            session.await(program.fill("Stopped at SlowTest.java:{@interrupted}"), "InterruptedException");
            session.type("rerun").await("error: the test has timed out").type("continue");
            session.await(program.fill("Stopped at SlowTest.java:{@abandoned}"), "post-mortem")
                    .type("continue");

            assertThat(session.await("1 tests successful", "2 tests failed")
                            .awaitExit(1)
                            .split("Stopped at", -1))
                    .hasSize(5);
        }
    }

    @OnEachJdk
    void testNgsPoolOfInvocationsWaitsForAStop(Jdk jdk, @TempDir Path folder) {
        Program program = new Program(jdk, folder).file("Main.java", """
                public class Main {
                    static final java.util.concurrent.atomic.AtomicInteger CALLS = new java.util.concurrent.atomic.AtomicInteger();
                    @org.testng.annotations.Test(invocationCount = 2, threadPoolSize = 2, timeOut = 2000)
                    public void pooled() { org.testng.Assert.assertTrue(CALLS.incrementAndGet() > 1); }
                }
                """);
        Stream.of("testng", "jcommander", "slf4j-api")
                .map(Applications::library)
                .forEach(program::library);
        try (Session session = program.compile("-g")
                .start("catch=tests", "org.testng.TestNG", "-usedefaultlisteners", "false", "-testclass", "Main")) {
            session.await("Stopped at").type(OUTLAST).type("rerun");

            session.await("Total tests run: 2, Passes: 2").awaitExit(0);
        }
    }
}
