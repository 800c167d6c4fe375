package io.rtdebug.agent.exception;

import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.console.model.Frame;
import java.util.List;
import java.util.Set;

/** The code that catches what the user's code throws, only to report it as a failure. */
final class Frameworks {
    private static final List<String> TEST_RUNNERS =
            List.of("org.junit.platform.commons.util.ReflectionUtils", "org.junit.jupiter.engine.");

    /** "java Foo.java" catches what main throws, only to throw it again. */
    private static final List<String> LAUNCHERS =
            List.of("com.sun.tools.javac.launcher.", "org.springframework.boot.loader.");

    /** These only collect a failure to report it later. */
    private static final Set<String> COLLECTORS = Set.of(
            "org.junit.jupiter.api.AssertAll",
            "org.junit.jupiter.api.AssertTimeout",
            "org.junit.jupiter.api.AssertDoesNotThrow",
            "org.junit.jupiter.api.Assumptions");

    private Frameworks() {}

    /** The height from which JUnit called the user's code; negative if it did not. */
    static int testFloor(CallStack stack) {
        return floorAt(stack, TEST_RUNNERS);
    }

    static int launcherFloor(CallStack stack) {
        return floorAt(stack, LAUNCHERS);
    }

    static boolean collectsFailures(Frame frame) {
        return COLLECTORS.contains(frame.declaringClass().getName());
    }

    static boolean mayReportFailures(Frame frame) {
        return isOneOf(frame, TEST_RUNNERS) || isOneOf(frame, LAUNCHERS) || collectsFailures(frame);
    }

    private static int floorAt(CallStack stack, List<String> prefixes) {
        return stack.frames().stream()
                .filter(frame -> isOneOf(frame, prefixes))
                .mapToInt(stack::heightOf)
                .findFirst()
                .orElse(-1);
    }

    private static boolean isOneOf(Frame frame, List<String> prefixes) {
        for (String prefix : prefixes) {
            if (frame.declaringClass().getName().startsWith(prefix)) {
                return true;
            }
        }
        return false;
    }
}
