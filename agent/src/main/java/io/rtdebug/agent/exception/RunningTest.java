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

/** A test that its framework has started, and not yet finished. On the JUnit Platform, a class of tests is one too. */
final class RunningTest {
    /** A {@code TestDescriptor}, a {@code Description} or an {@code ITestResult}. */
    final Object description;

    final Framework framework;
    final Thread thread = Thread.currentThread();
    final PausedTime pausedTime = new PausedTime();

    /** The test's methods in which a failure has stopped. */
    private final Set<String> stoppedIn = ConcurrentHashMap.newKeySet();

    /** The message of the soft assertion that it has stopped at, without blanks; null if there is none. */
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

    /** As its framework's reports give it. */
    String name() {
        return switch (framework) {
            case PLATFORM -> pathOnPlatform();
            case JUNIT4 -> String.valueOf(ask(description, "getDisplayName"));
            case TESTNG -> ask(ask(description, "getTestClass"), "getName") + "." + ask(description, "getName");
        };
    }

    /** The root is the engine, and is left out. */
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

    /** Calls a getter of a framework's object, and unwraps an {@code Optional}. Null if that version has no such getter. */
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

    /** A failure was seen while the test's code ran, though a condition may have kept it from stopping. */
    void noteFailure() {
        hasSeenFailure = true;
    }

    boolean hasSeenFailure() {
        return hasSeenFailure;
    }

    void noteStopIn(Frame method) {
        stoppedIn.add(key(method));
    }

    /** If so, a further failure is a later check of an {@code assertAll}, or a property's next attempt to shrink its sample. */
    boolean hasStoppedIn(Frame method) {
        return stoppedIn.contains(key(method));
    }

    void noteSoftStop(Throwable failure) {
        softFailure = squeezed(failure);
    }

    boolean hasSoftStop() {
        return softFailure != null;
    }

    /** Whether a failure reports the soft assertion that has stopped. Any other is news, as the test may have meant that one to fail. */
    boolean sumsUpSoftStop(Throwable failure) {
        String soft = softFailure;
        return soft != null && squeezed(failure).contains(soft);
    }

    private static String squeezed(Throwable failure) {
        return Exceptions.describe(failure).replaceFirst("[^:]*:", "").replaceAll("\\s", "");
    }

    /** Its time is up, and its framework will report that whatever else happens. */
    void noteTimeout() {
        hasTimedOut = true;
    }

    boolean hasTimedOut() {
        return hasTimedOut;
    }

    /** For when the user has dealt with the failure, by {@code rerun}, {@code retry} or {@code return}. */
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
