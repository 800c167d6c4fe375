package io.rtdebug.it.real;

import static org.assertj.core.api.Assertions.assertThat;

import io.rtdebug.it.support.Jdk;
import io.rtdebug.it.support.OnEachJdk;
import io.rtdebug.it.support.Program;
import io.rtdebug.it.support.Session;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/**
 * Checks that the debugger stops once at a failing test, shows the test's name, and can run the test again, whichever
 * framework calls the test.
 */
class AnyFrameworkIT {
    /**
     * A test failure at which the debugger is expected to stop.
     *
     * @param source the source file's path below {@code frameworks/src/main}
     * @param mark the name in the marker comment on the line where the test stops
     */
    private record Failure(String source, String mark, String name) {
        String place() throws IOException {
            return "Stopped at " + Path.of(source).getFileName() + ":"
                    + Applications.marks("frameworks/src/main/" + source).fill("{@" + mark + "} ");
        }
    }

    private static final String SPOCK = "groovy/shop/PostageSpec.groovy";
    private static final String KOTEST = "kotlin/shop/PostageFunSpec.kt";
    private static final String JUPITER = "java/shop/JupiterTest.java";
    private static final String SOFT = "java/shop/SoftAssertionsTest.java";
    private static final String STEPS = "java/shop/PostageSteps.java";
    private static final String JQWIK = "java/shop/JqwikTest.java";

    private static final Failure SUSPENDED = new Failure(KOTEST, "resumed", "three stamps cost 255 after a wait");
    private static final List<Failure> FAILURES = List.of(
            new Failure(SPOCK, "plain", "PostageSpec > two stamps cost 170"),
            new Failure(SPOCK, "row", "3 stamps cost 255, with stamps = 3, expected = 255"),
            new Failure(SPOCK, "first", "PostageSpec > every price is right"),
            new Failure(KOTEST, "plain", "PostageFunSpec > two stamps cost 170"),
            new Failure(KOTEST, "first", "PostageFunSpec > every price is right"),
            SUSPENDED,
            new Failure(STEPS, "pay", "Postage > Two stamps cost 170, with expected = 170"),
            new Failure(STEPS, "pay", "Example #1.2, with expected = 255"),
            new Failure(JQWIK, "property", "eachStampCosts85, with stamps = 3642"),
            new Failure(JQWIK, "example", "JqwikTest > twoStampsCost170"),
            new Failure(JUPITER, "dynamic", "dynamic() > two stamps cost 170, with stamps = 2"),
            new Failure(JUPITER, "parameterized", "[2] 3, 255, with stamps = 3, expected = 255"),
            new Failure(JUPITER, "repeated", "repetition 1 of 2"),
            new Failure(JUPITER, "repeated", "repetition 2 of 2"),
            new Failure(JUPITER, "composed", "composed()"),
            new Failure(JUPITER, "first", "grouped()"),
            new Failure(JUPITER, "nested", "A parcel > takes five stamps, which cost 425"),
            new Failure(SOFT, "handFirst", "byHand()"),
            new Failure(SOFT, "blockFirst", "inABlock()"),
            new Failure(SOFT, "extensionFirst", "byExtension(SoftAssertions)"),
            new Failure("java/shop/SpringTest.java", "plain", "SpringTest > twoStampsCost170()"));

    private static Session start(Jdk jdk, Path folder, String options) throws IOException {
        Program program = new Program(jdk, folder)
                .withQuickJit()
                .library(Applications.file("frameworks/target/classes"))
                .library(Path.of(Applications.file("frameworks/target/lib") + File.separator + "*"));
        Files.writeString(
                folder.resolve("tests"),
                "-c shop."
                        + String.join(
                                " -c shop.",
                                "PostageSpec",
                                "PostageFunSpec",
                                "CucumberTest",
                                "JqwikTest",
                                "JupiterTest",
                                "SoftAssertionsTest",
                                "SpringTest"));
        return program.start(
                options, "org.junit.platform.console.ConsoleLauncher", "execute", "--details=summary", "@tests");
    }

    private static List<String> stopsIn(String output) {
        return List.of(output.split("(?=Stopped at )")).stream().skip(1).toList();
    }

    @OnEachJdk
    void eachFailureStopsOnceAtItsFirstFailedCheck(Jdk jdk, @TempDir Path folder) throws IOException {
        try (Session session = start(jdk, folder, "catch=tests")) {
            String output =
                    session.press("/continue\n".repeat(FAILURES.size() + 1)).awaitExit(1);

            assertThat(output).contains(" " + FAILURES.size() + " tests failed");
            assertThat(stopsIn(output)).hasSameSizeAs(FAILURES).noneMatch(it -> it.contains("post-mortem"));
            for (Failure failure : FAILURES) {
                String place = failure.place();
                assertThat(stopsIn(output))
                        .as("%s", failure)
                        .anyMatch(it -> it.startsWith(place) && it.contains(failure.name + "\n"));
            }
        }
    }

    @OnEachJdk
    void eachTestPassesWhenItIsMendedAndRunAgain(Jdk jdk, @TempDir Path folder) throws IOException {
        // This "action" command sets the price back to the wrong value as each test starts, so that mending one test
        // does not mend the next.
        new Program(jdk, folder)
                .file("spoil.conf", "action ExecutionListenerAdapter.executionStarted shop.Postage.stamp = 50\n");
        try (Session session = start(jdk, folder, "catch=tests,config=spoil.conf")) {
            for (int stop = 0; stop < FAILURES.size(); stop++) {
                session.await("Stopped at").awaitPrompt();
                if (session.output()
                        .substring(session.output().lastIndexOf("Stopped at"))
                        .contains(SUSPENDED.name)) {
                    session.type("/rerun")
                            .await("error: this test is a coroutine")
                            .type("/continue");
                } else {
                    session.type("shop.Postage.stamp = 85").type("/rerun").await("running ");
                }
            }

            assertThat(stopsIn(session.await(" 1 tests failed").awaitExit(1))).hasSameSizeAs(FAILURES);
        }
    }
}
