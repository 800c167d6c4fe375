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
 * Follows what test frameworks say of their tests. Their verdict is the proof that a test has failed: a failure that no
 * forecast has seen coming stops here, after the fact, or else is noted for the last words of {@code rtdebug run}.
 */
public final class TestReports {
    private final RunningTests running;
    private final ProbeDispatcher dispatcher;
    private final Stops stops;
    private final @Nullable Journal journal;

    /** The Platform reports JUnit 4's and TestNG's failures a second time, when it runs their tests. */
    private final WeakIdentityMap<Throwable, Boolean> reported = new WeakIdentityMap<>();

    /** @param journal that of the run which started this JVM, if one did */
    public TestReports(RunningTests running, ProbeDispatcher dispatcher, Stops stops, @Nullable Journal journal) {
        this.running = running;
        this.dispatcher = dispatcher;
        this.stops = stops;
        this.journal = journal;
    }

    /** Takes the arguments of a hooked method. Gives what the user has asked it to throw, if anything. */
    public @Nullable Throwable hear(Hook hook, @Nullable Object first, @Nullable Object second) {
        switch (hook) {
            case PLATFORM_STARTED -> start(Framework.PLATFORM, first);
            case JUNIT4_STARTED -> start(Framework.JUNIT4, first);
            case TESTNG_CURRENT -> {
                running.remove(it -> it.framework == Framework.TESTNG && it.thread == Thread.currentThread());
                // The thread that runs a test with a timeout names it a second time.
                start(Framework.TESTNG, running.latest(it -> it.description == first) == null ? first : null);
            }
            case PLATFORM_FINISHED -> {
                if ("FAILED".equals(String.valueOf(quietly(second, "getStatus")))) {
                    fail(Framework.PLATFORM, first, quietly(second, "getThrowable"));
                }
                running.remove(it -> it.description == first);
            }
            case JUNIT4_FAILED ->
                fail(Framework.JUNIT4, quietly(first, "getDescription"), quietly(first, "getException"));
            case JUNIT4_FINISHED -> running.remove(it -> it.description.equals(first));
            case TESTNG_FAILED -> fail(Framework.TESTNG, second, quietly(second, "getThrowable"));
            default -> {
                return (first instanceof Throwable ? first : second) instanceof Throwable failure
                        ? dispatcher.told(failure, Throw.Moment.COLLECTED)
                        : null;
            }
        }
        return null;
    }

    /** As the debugger's work, since the framework's code may have probes too. */
    private @Nullable Object quietly(@Nullable Object target, String getter) {
        return dispatcher.asDebugger(() -> ask(target, getter));
    }

    private void start(Framework framework, @Nullable Object description) {
        if (description != null) {
            running.add(new RunningTest(framework, description));
        }
    }

    private void fail(Framework framework, @Nullable Object description, @Nullable Object thrown) {
        // A test or a listener may set the verdict without throwing anything.
        Throwable failure = thrown instanceof Throwable it ? it : null;
        if (description == null || !stops.areOn() || (failure != null && reported.get(failure) != null)) {
            return;
        }

        RunningTest started = running.latest(it -> it.description.equals(description));
        // JUnit 4 reports a failed @BeforeClass for a class that it has not started, and TestNG a test that it has
        // finished.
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
