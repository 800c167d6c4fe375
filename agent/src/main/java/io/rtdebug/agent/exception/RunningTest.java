package io.rtdebug.agent.exception;

import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.render.Exceptions;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A test that its framework has started, and not yet finished. On the JUnit Platform, a container such as a test class
 * also counts as a running test.
 */
final class RunningTest {
    /**
     * The framework's object for the test: a {@code TestDescriptor}, a {@code Description} or an {@code ITestResult}.
     */
    final Object description;

    final Framework framework;
    final Thread thread = Thread.currentThread();
    final PausedTime pausedTime = new PausedTime();

    /** The test's methods in which the debugger has already stopped for a failure. */
    private final Set<String> stoppedIn = ConcurrentHashMap.newKeySet();

    /**
     * The message, without whitespace, of the soft assertion at which the debugger has stopped; null if there is none.
     */
    private volatile @Nullable String softFailure;

    private volatile boolean hasSeenFailure;
    private volatile boolean hasTimedOut;

    enum Framework {
        PLATFORM,
        JUNIT4,
        TESTNG
    }

    RunningTest(Framework framework, Object description) {
        this.framework = framework;
        this.description = description;
    }

    /** Returns the test's name as its framework reports it. */
    String name() {
        return switch (framework) {
            case PLATFORM -> pathOnPlatform();
            case JUNIT4 -> String.valueOf(ask(description, "getDisplayName"));
            case TESTNG -> ask(ask(description, "getTestClass"), "getName") + "." + ask(description, "getName");
        };
    }

    /** Joins the display names of the test and its containers. The root is the test engine, and is left out. */
    private String pathOnPlatform() {
        Deque<String> names = new ArrayDeque<>();
        for (Object next = description; next != null; next = ask(next, "getParent")) {
            if (next == description || ask(next, "getParent") != null) {
                names.push(String.valueOf(ask(next, "getDisplayName")));
            }
        }
        return String.join(" > ", names);
    }

    boolean isContainer() {
        return framework == Framework.PLATFORM && !Boolean.TRUE.equals(ask(description, "isTest"));
    }

    /**
     * Calls a getter of a framework's object by reflection, and unwraps an {@code Optional} result. Returns null if
     * that version of the framework has no such getter.
     */
    static @Nullable Object ask(@Nullable Object target, String getter) {
        try {
            Object answer = target == null
                    ? null
                    : PrivateAccess.lookup()
                            .unreflect(target.getClass().getMethod(getter))
                            .invoke(target);
            return answer instanceof Optional<?> optional ? optional.orElse(null) : answer;
        } catch (Throwable anotherVersion) {
            return null;
        }
    }

    /**
     * Notes that a failure was seen while the test's code ran, even if the condition of a {@code catch} command kept
     * the debugger from stopping.
     */
    void noteFailure() {
        hasSeenFailure = true;
    }

    boolean hasSeenFailure() {
        return hasSeenFailure;
    }

    void noteStopIn(Frame method) {
        stoppedIn.add(key(method));
    }

    /**
     * Returns whether the debugger has already stopped for a failure in the given method. A further failure there is
     * then a later check of an {@code assertAll}, or a property-based test's next attempt to shrink its sample.
     */
    boolean hasStoppedIn(Frame method) {
        return stoppedIn.contains(key(method));
    }

    void noteSoftStop(Throwable failure) {
        softFailure = compactMessage(failure);
    }

    boolean hasSoftStop() {
        return softFailure != null;
    }

    /**
     * Returns whether a failure reports the soft assertion at which the debugger has already stopped. Any other failure
     * deserves a stop of its own, since the test may have meant that soft assertion to fail.
     */
    boolean repeatsSoftStop(Throwable failure) {
        String soft = softFailure;
        return soft != null && compactMessage(failure).contains(soft);
    }

    private static String compactMessage(Throwable failure) {
        return Exceptions.describe(failure).replaceFirst("[^:]*:", "").replaceAll("\\s", "");
    }

    /** Notes that the test has timed out. Its framework will report the timeout whatever else happens. */
    void noteTimeout() {
        hasTimedOut = true;
    }

    boolean hasTimedOut() {
        return hasTimedOut;
    }

    /**
     * Forgets the test's failures, after the user has dealt with them by {@code rerun}, {@code retry} or
     * {@code return}.
     */
    void forgetFailures() {
        stoppedIn.clear();
        softFailure = null;
        hasSeenFailure = false;
    }

    boolean hasStopped() {
        return !stoppedIn.isEmpty();
    }

    private static String key(Frame method) {
        return method.declaringClass().getName() + "." + method.methodName();
    }
}
