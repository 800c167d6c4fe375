package io.rtdebug.agent.exception;

import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.console.model.Frame;
import java.util.List;
import java.util.Set;

/**
 * Recognises, by class name, the test frameworks and launchers that catch the user's exceptions only to report them as
 * failures.
 */
final class Frameworks {
    private static final List<String> TEST_RUNNERS = List.of(
            "org.junit.platform.commons.util.ReflectionUtils",
            "org.junit.jupiter.engine.",
            "org.junit.runners.model.FrameworkMethod",
            "org.junit.runners.ParentRunner",
            "org.junit.runners.BlockJUnit4ClassRunner",
            "org.junit.runners.parameterized.",
            "junit.framework.TestResult",
            "org.testng.internal.invokers.MethodInvocationHelper",
            "org.testng.internal.MethodInvocationHelper");

    /** Classes that run between a test runner and a test, and pass failures on. */
    private static final List<String> TEST_WRAPPERS =
            List.of("org.junit.internal.runners.", "org.junit.rules.", "org.springframework.test.context.");

    /** Test runners, matchers and mock libraries. A failure is never blamed on their frames. */
    private static final List<String> TEST_LIBRARIES = List.of(
            "org.junit.",
            "junit.framework.",
            "org.testng.",
            "org.opentest4j.",
            "org.assertj.",
            "org.hamcrest.",
            "com.google.common.truth.",
            "kotlin.test.",
            "org.mockito.",
            "org.easymock.",
            "io.mockk.",
            "org.springframework.test.");

    /** Launchers that catch what {@code main} throws, only to rethrow or report it. */
    private static final List<String> LAUNCHERS =
            List.of("com.sun.tools.javac.launcher.", "org.springframework.boot.loader.", "org.codehaus.mojo.exec.");

    /** Classes that catch a failure only to report it later. */
    private static final Set<String> COLLECTORS = Set.of(
            "org.junit.jupiter.api.AssertAll",
            "org.junit.jupiter.api.AssertTimeout",
            "org.junit.jupiter.api.AssertDoesNotThrow",
            "org.junit.jupiter.api.Assumptions",
            "junit.framework.TestCase",
            "org.junit.rules.ErrorCollector");

    /** Exceptions that are not failures: they skip a test, or end a thread on purpose. */
    private static final List<String> NO_FAILURES = List.of(
            "TestAbortedException",
            "org.junit.internal.AssumptionViolatedException",
            "org.testng.SkipException",
            "org.springframework.boot.devtools.restart.SilentExitExceptionHandler.SilentExitException");

    private Frameworks() {}

    /**
     * Returns whether a frame belongs to the code with which a well-known test runner calls tests, their constructors
     * and extensions.
     */
    static boolean isRunner(Frame frame) {
        return isOneOf(frame, TEST_RUNNERS);
    }

    static int launcherFloor(CallStack stack) {
        return floorAt(stack, LAUNCHERS);
    }

    static boolean collectsFailures(Frame frame) {
        return COLLECTORS.contains(frame.declaringClass().getName());
    }

    static boolean mayReportFailures(Frame frame) {
        return isOneOf(frame, TEST_RUNNERS)
                || isOneOf(frame, LAUNCHERS)
                || isOneOf(frame, TEST_WRAPPERS)
                || collectsFailures(frame);
    }

    static boolean isTestLibrary(String className) {
        return startsWithOneOf(className, TEST_LIBRARIES);
    }

    static boolean isNoFailure(Throwable thrown) {
        return NO_FAILURES.stream().anyMatch(it -> ThrowHandler.isInstance(thrown, it));
    }

    private static int floorAt(CallStack stack, List<String> prefixes) {
        return stack.frames().stream()
                .filter(frame -> isOneOf(frame, prefixes))
                .mapToInt(stack::heightOf)
                .findFirst()
                .orElse(-1);
    }

    private static boolean isOneOf(Frame frame, List<String> prefixes) {
        return startsWithOneOf(frame.declaringClass().getName(), prefixes);
    }

    private static boolean startsWithOneOf(String name, List<String> prefixes) {
        for (String prefix : prefixes) {
            if (name.startsWith(prefix)) {
                return true;
            }
        }
        return false;
    }
}
