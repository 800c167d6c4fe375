package io.rtdebug.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.JUnitProgram;
import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

/** Tests stopping at a failing JUnit test. The first test is the walk-through of {@code docs/fix-and-continue.md}. */
class FailingTestIT {
    private static final String SHIPPING = """
            class Shipping {
                static int cents(int grams) {
                    int bands = grams / 500;
                    return 300 + bands * 150;
                }
            }
            """;
    private static final String SHIPPING_TEST = """
            import static org.junit.jupiter.api.Assertions.assertEquals;

            import org.junit.jupiter.api.*;

            class ShippingTest {
                int grams;

                @BeforeEach
                void loadTheCatalogue() {
                    System.out.println("costly set-up");
                    grams = 750;
                }

                @Test
                void aStartedBandCountsInFull() {
                    int cents = Shipping.cents(grams);
                    assertEquals(600, cents);
                }

                @AfterEach
                void tearDown() {
                    System.out.println("torn down");
                }
            }
            """;
    private static final String ANNOTATED = """
            import static org.junit.jupiter.api.Assertions.*;

            import java.time.Duration;
            import java.util.concurrent.TimeUnit;
            import org.junit.jupiter.api.*;

            @io.rtdebug.junit.DebugOnFailure
            @TestMethodOrder(MethodOrderer.MethodName.class)
            class AnnotatedTest {
                @Test
                void a() {
                    assertThrows(NumberFormatException.class, () -> Integer.parseInt("x"));
                    Assumptions.assumeTrue(false);
                }

                @Test
                @Timeout(3)
                void b() {
                    int answer = 41;
                    assertEquals(42, answer);
                }

                @Test
                @Timeout(value = 3, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
                void c() {
                    String name = null;
                    assertAll(() -> assertTrue(name.isEmpty()));
                }
            }
            """;

    @OnEachJdk
    void aTestThatFailsIsMendedAndEndsGreenWithItsSetUpRunOnce(Jdk jdk, @TempDir Path folder) {
        Program program = JUnitProgram.of(jdk, folder)
                .file("Shipping.java", SHIPPING)
                .file("ShippingTest.java", SHIPPING_TEST)
                .compile("-g");
        try (Session session = JUnitProgram.start(program, "catch=tests", "ShippingTest")) {
            session.await(
                    "Stopped at ShippingTest.java:17 in ShippingTest.aStartedBandCountsInFull",
                    "expected: <600> but was: <450>",
                    "test: ShippingTest > aStartedBandCountsInFull()",
                    "'continue' goes on to the next failure");
            session.type("grams / 500").await("$1 ==> 1");
            assertThat(session.output()).doesNotContain("torn down");
            program.file("Shipping.java", SHIPPING.replace("grams / 500", "(grams + 499) / 500"));
            session.type("reload").await("reloaded Shipping.java", "'rerun' runs the test anew");
            session.type("Shipping.cents(grams)").await("$2 ==> 600");
            session.type("rerun").await("torn down", "1 tests successful");
            assertThat(session.awaitExit(0)).containsOnlyOnce("costly set-up").containsOnlyOnce("Stopped at");
        }
    }

    @OnEachJdk
    void theAnnotationStopsOnlyAtFailuresAndAPauseTripsNoTimeout(Jdk jdk, @TempDir Path folder) {
        // Evaluating this expression takes longer than the tests' timeouts, however fast the machine is.
        String outlast = "new CountDownLatch(1).await(3100, TimeUnit.MILLISECONDS)";
        try (Session session = JUnitProgram.start(
                JUnitProgram.of(jdk, folder)
                        .file("AnnotatedTest.java", ANNOTATED)
                        .compile("-g"),
                "",
                "AnnotatedTest")) {
            session.await("Stopped at AnnotatedTest.java:20").type("answer").await("==> 41");
            session.type(outlast).await("==> false").type("return");
            session.await("Stopped at AnnotatedTest.java:27", "NullPointerException");
            session.type(outlast).await("==> false").type("return");
            session.await("1 tests aborted", "2 tests successful").awaitExit(0);
        }
    }
}
