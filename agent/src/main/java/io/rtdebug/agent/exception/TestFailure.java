package io.rtdebug.agent.exception;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.render.Exceptions;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides whether an exception is going to fail a test, and which of the user's frames to show for it. */
final class TestFailure {
    private static final String WRAPPED =
            "post-mortem: a library has wrapped what was thrown here, so these are the frames as saved at that throw";
    private static final String SOFT = "this is a soft assertion, which fails the test once the checks are asserted";
    private static final String REPORTED = "post-mortem: the test had ended before it was known to have failed";
    private static final String AFTER_THE_TEST =
            "post-mortem: the failure was raised outside the test's code, whose variables are gone";

    private final Throwable thrown;
    private final CallStack stack;
    private final SeenExceptions seen;
    private final TestFrames test;

    /** The frames that the test runner has called, innermost first. */
    private final List<Frame> called;

    /**
     * Where to stop for a failure.
     *
     * @param test the frame of the test method, or else the frame that is blamed for the failure
     * @param note explains to the user why the frames shown are not the current ones; null if no explanation is needed
     */
    record Place(CallStack frames, Frame test, @Nullable String note) {}

    TestFailure(Throwable thrown, CallStack stack, SeenExceptions seen, RunningTests running) {
        this.thrown = thrown;
        this.stack = stack;
        this.seen = seen;
        test = new TestFrames(stack, running);
        called = test.frames;
    }

    /**
     * Returns where to stop, or null if the exception fails no test or involves none of the user's code. This must be
     * called before the throw is recorded in {@link SeenExceptions}.
     *
     * @param trap the handler, inserted by the agent, that has caught the exception; null if the exception has just
     *     been constructed, in code without such handlers
     */
    @Nullable
    Place place(@Nullable Site trap, CatchForecast forecast, LoadedClasses classes) {
        if (called.isEmpty() || Frameworks.isNoFailure(thrown)) {
            return null;
        }
        boolean isInTest = trap != null
                || called.stream().anyMatch(it -> CatchForecast.isReflection(it) && isOutermostButForTheJdk(it));
        List<Frame> handlers = called.stream()
                .filter(it -> !Frameworks.collectsFailures(it) && (isInTest || !TestFrames.isTestLibrary(it)))
                .toList();
        if (forecast.catcher(thrown.getClass(), handlers) < handlers.size()) {
            return null;
        }
        if (!isInTest) {
            return outsideTheTest(classes);
        }
        Frame method = test.test();
        if (method == null || ExpectedExceptions.include(thrown, method)) {
            return null;
        }
        if (trap == null) {
            return atInnermost(TestFrames::mayBeBlamed, method);
        }

        // If a library has wrapped the user's exception, show where the cause was thrown. That does not apply to an
        // AssertionError, such as that of assertThrows, whose cause only explains why the assertion failed.
        boolean isFromALibrary =
                seen.flightOf(thrown) == null && ThrowSite.isCall(trap) && !(thrown instanceof AssertionError);
        CallStack cause = isFromALibrary ? savedCause(1) : null;
        return cause != null && isBeneath(cause)
                ? new Place(cause.from(0).ended(stack), method, WRAPPED)
                : new Place(stack, method, null);
    }

    /**
     * Returns where to stop for the failure of a soft assertion, which a library is about to keep and report later.
     * Returns null outside a test, or if the failure is expected.
     */
    @Nullable
    Place placeOfCollected(CatchForecast forecast) {
        Frame method = test.test();
        if (method == null || Frameworks.isNoFailure(thrown) || ExpectedExceptions.include(thrown, method)) {
            return null;
        }
        CallStack frames = atInnermost(it -> it == method || ClassOrigins.isUsers(it.declaringClass()), method)
                .frames();
        // A failure is expected if a test library will catch it, as assertThrows and anySatisfy do.
        boolean isExpected = called.subList(called.indexOf(frames.frames().get(0)), called.size()).stream()
                .anyMatch(it -> TestFrames.isTestLibrary(it)
                        && !Frameworks.collectsFailures(it)
                        && forecast.catcher(thrown.getClass(), List.of(it)) == 0);
        return isExpected ? null : new Place(frames, method, SOFT);
    }

    /**
     * Returns where to stop for a failure that a test framework has reported, or null if it involves none of the user's
     * code.
     */
    @Nullable
    Place placeOfReported(LoadedClasses classes) {
        CallStack saved = savedCause(0);
        if (saved != null) {
            return afterTheTest(saved.from(0), REPORTED);
        }
        BlamedLine blamed = new BlamedLine(classes);
        List<Frame> traced = blamed.inStackTraces(thrown);
        if (traced.isEmpty()) {
            traced = Stream.ofNullable(blamed.inMessage(thrown)).toList();
        }
        return traced.isEmpty()
                ? null
                : afterTheTest(stack.from(0).withEnded(traced), REPORTED + ", and its variables are gone");
    }

    private Place atInnermost(Predicate<Frame> wanted, Frame method) {
        return new Place(
                stack.from(called.indexOf(
                        called.stream().filter(wanted).findFirst().orElseThrow())),
                method,
                null);
    }

    private static Place afterTheTest(CallStack frames, String note) {
        return new Place(frames.ended(null), frames.frames().get(0), note);
    }

    private boolean isOutermostButForTheJdk(Frame frame) {
        return called.stream()
                .skip(called.indexOf(frame))
                .allMatch(it -> ClassOrigins.isJdk(it.declaringClass()) || Frameworks.collectsFailures(it));
    }

    /**
     * Finds the deepest cause of the failure that the user's code threw, and returns the stack that was saved at that
     * throw. Returns null if no such stack was saved.
     *
     * @param skipped 1 to leave out the failure itself, and 0 to include it
     */
    private @Nullable CallStack savedCause(int skipped) {
        return Exceptions.chain(thrown).stream()
                .skip(skipped)
                .flatMap(it -> Stream.ofNullable(seen.flightOf(it)))
                .flatMap(it -> Stream.ofNullable(it.stackAtThrow()))
                .filter(it -> ClassOrigins.isUsers(it.frames().get(0).declaringClass()))
                .reduce((outer, inner) -> inner)
                .orElse(null);
    }

    /**
     * Returns whether a saved stack comes from the call that the innermost live frame is making, rather than from an
     * earlier line.
     */
    private boolean isBeneath(CallStack saved) {
        Frame now = stack.frames().get(0);
        return saved.frames().stream()
                .anyMatch(it -> saved.heightOf(it) == stack.heightOf(now)
                        && it.declaringClass() == now.declaringClass()
                        && it.line() == now.line());
    }

    /**
     * Returns where to stop when an extension or a rule fails a test before the test begins, or after it has returned.
     * Returns null if no line of the user's can be blamed.
     */
    private @Nullable Place outsideTheTest(LoadedClasses classes) {
        CallStack cause = savedCause(1);
        if (cause != null) {
            return afterTheTest(cause.from(0), WRAPPED);
        }
        Frame blamed = new BlamedLine(classes).of(thrown);
        return blamed == null
                ? null
                : afterTheTest(stack.from(called.size()).withEnded(List.of(blamed)), AFTER_THE_TEST);
    }
}
