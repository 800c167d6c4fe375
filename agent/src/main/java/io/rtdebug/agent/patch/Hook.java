package io.rtdebug.agent.patch;

import java.util.List;

/**
 * A method of a test framework, or of the JDK, that is patched to report its calls to the agent. Every test runner
 * reports its tests through one of three interfaces: the JUnit Platform's, JUnit 4's or TestNG's. The comment on each
 * constant says what arguments the patched method takes.
 */
public enum Hook {
    /** Takes a {@code TestDescriptor}. */
    PLATFORM_STARTED("executionStarted", "org/junit/platform/launcher/core/ExecutionListenerAdapter"),
    /** Takes a {@code TestDescriptor} and a {@code TestExecutionResult}. */
    PLATFORM_FINISHED("executionFinished", "org/junit/platform/launcher/core/ExecutionListenerAdapter"),
    /** Takes a {@code Description}. */
    JUNIT4_STARTED("fireTestStarted", "org/junit/runner/notification/RunNotifier"),
    /** Takes a {@code Failure}. */
    JUNIT4_FAILED("fireTestFailure", "org/junit/runner/notification/RunNotifier"),
    /** Takes a {@code Description}. */
    JUNIT4_FINISHED("fireTestFinished", "org/junit/runner/notification/RunNotifier"),
    /** Takes an {@code ITestResult}, or null once the test is over. */
    TESTNG_CURRENT("setCurrentTestResult", "org/testng/Reporter"),
    /** Takes an {@code ITestNGMethod} and an {@code ITestResult}. */
    TESTNG_FAILED("addFailedTest", "org/testng/TestRunner"),

    // Each of the next five methods collects the failure of a soft assertion. The failure is the method's first or
    // second argument.
    ASSERTJ_COLLECTS("collectAssertionError", "org/assertj/core/api/DefaultAssertionErrorCollector"),
    JUNIT4_COLLECTS("addError", "org/junit/rules/ErrorCollector"),
    TESTNG_COLLECTS("onAssertFailure", "org/testng/asserts/Assertion"),
    SPOCK_COLLECTS("collectOrThrow", "org/spockframework/runtime/ErrorCollector"),
    KOTEST_COLLECTS("pushError", "io/kotest/assertions/BasicErrorCollector", "io/kotest/matchers/BasicErrorCollector"),

    /** Takes the message with which the JVM rejects a class. */
    CLASS_REJECTED("<init>", "java/lang/VerifyError", "java/lang/ClassFormatError");

    final String method;

    @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
    final List<String> classes;

    Hook(String method, String... classes) {
        this.method = method;
        this.classes = List.of(classes);
    }
}
