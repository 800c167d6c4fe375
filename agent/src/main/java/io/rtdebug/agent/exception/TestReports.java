package io.rtdebug.agent.exception;

import static io.rtdebug.agent.exception.RunningTest.ask;

import io.rtdebug.agent.event.ProbeDispatcher;
import io.rtdebug.agent.event.Throw;
import io.rtdebug.agent.exception.RunningTest.Framework;
import io.rtdebug.agent.output.Journal;
import io.rtdebug.agent.patch.Hook;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.console.jvm.WeakIdentityMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tracks the starts, ends and failures that test frameworks report, through hooks that the agent has patched into the
 * frameworks' methods. A framework's verdict is the final proof that a test has failed. If the debugger did not foresee
 * the failure when the exception was thrown, the debugger stops when the failure is reported, or else notes the failure
 * for the summary that {@code rtdebug run} prints at the end.
 */
public final class TestReports {
    private final RunningTests running;
    private final ProbeDispatcher dispatcher;
    private final Stops stops;
    private final @Nullable Journal journal;

    /**
     * The failures already reported. When the JUnit Platform runs JUnit 4 or TestNG tests, the Platform reports each
     * failure a second time.
     */
    private final WeakIdentityMap<Throwable, Boolean> reported = new WeakIdentityMap<>();

    /** @param journal the journal of the {@code rtdebug run} that started this JVM, or null if none did */
    public TestReports(RunningTests running, ProbeDispatcher dispatcher, Stops stops, @Nullable Journal journal) {
        this.running = running;
        this.dispatcher = dispatcher;
        this.stops = stops;
        this.journal = journal;
    }

    /**
     * Handles a call of a hooked method, given that method's arguments. Returns the exception that the user has asked
     * the method to throw, or null.
     */
    public @Nullable Throwable hear(Hook hook, @Nullable Object first, @Nullable Object second) {
        switch (hook) {
            case PLATFORM_STARTED -> start(Framework.PLATFORM, first);
            case JUNIT4_STARTED -> start(Framework.JUNIT4, first);
            case TESTNG_CURRENT -> {
                running.remove(it -> it.framework == Framework.TESTNG && it.thread == Thread.currentThread());
                // A test with a timeout is announced a second time, by the thread that runs it. Do not start the test
                // twice.
                start(Framework.TESTNG, running.latest(it -> it.description == first) == null ? first : null);
            }
            case PLATFORM_FINISHED -> {
                if ("FAILED".equals(String.valueOf(callGetter(second, "getStatus")))) {
                    fail(Framework.PLATFORM, first, callGetter(second, "getThrowable"));
                }
                running.remove(it -> it.description == first);
            }
            case JUNIT4_FAILED ->
                fail(Framework.JUNIT4, callGetter(first, "getDescription"), callGetter(first, "getException"));
            case JUNIT4_FINISHED -> running.remove(it -> it.description.equals(first));
            case TESTNG_FAILED -> fail(Framework.TESTNG, second, callGetter(second, "getThrowable"));
            default -> {
                return (first instanceof Throwable ? first : second) instanceof Throwable failure
                        ? dispatcher.told(failure, Throw.Moment.COLLECTED)
                        : null;
            }
        }
        return null;
    }

    /**
     * Calls a getter as the debugger's own work, so that the thread does not stop in the framework's code, and that
     * code causes no debugger events.
     */
    private @Nullable Object callGetter(@Nullable Object target, String getter) {
        return dispatcher.asDebugger(() -> ask(target, getter));
    }

    private void start(Framework framework, @Nullable Object description) {
        if (description != null) {
            running.add(new RunningTest(framework, description));
        }
    }

    private void fail(Framework framework, @Nullable Object description, @Nullable Object thrown) {
        // A test or a listener may mark the test as failed without throwing anything.
        Throwable failure = thrown instanceof Throwable it ? it : null;
        if (description == null || !stops.areOn() || (failure != null && reported.get(failure) != null)) {
            return;
        }

        RunningTest started = running.latest(it -> it.description.equals(description));
        // The test may not be running: JUnit 4 reports a failed @BeforeClass for a class that it has not started, and
        // TestNG reports the failure of a test that it has already finished.
        RunningTest test =
                started != null && started == running.current() ? started : new RunningTest(framework, description);
        if (test != started) {
            running.add(test);
        }
        if (failure != null) {
            reported.put(failure, true);
            if (started == null || !started.hasSeenFailure()) {
                dispatcher.told(failure, Throw.Moment.REPORTED);
            }
        }

        boolean hasStopped =
                Stream.of(test, started).anyMatch(it -> it != null && (it.hasStopped() || it.hasSoftStop()));
        if (test != started) {
            running.remove(it -> it == test);
        }
        dispatcher.runAsDebugger(() -> {
            if (journal != null && !hasStopped && (failure == null || !SeenExceptions.hasStoppedForCause(failure))) {
                journal.note(Journal.Event.FAILED, test.name(), "");
            }
        });
    }
}
