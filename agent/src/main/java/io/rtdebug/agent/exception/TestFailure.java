package io.rtdebug.agent.exception;

import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.instrument.ClassOrigins;
import io.rtdebug.agent.instrument.LoadedClasses;
import io.rtdebug.agent.instrument.ProgramJars;
import io.rtdebug.agent.instrument.Proxies;
import io.rtdebug.agent.instrument.Site;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.render.Exceptions;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells whether an exception is going to fail a test, and which of the user's frames to show for it. */
final class TestFailure {
    private static final String WRAPPED =
            "post-mortem: a library has wrapped what was thrown here, so these are the frames as saved at that throw";
    private static final String AFTER_THE_TEST =
            "post-mortem: the failure was raised outside the test's code, whose variables are gone";

    private final Throwable thrown;
    private final CallStack stack;
    private final SeenExceptions seen;
    private final int floor;

    /** The frames that the runner has called, innermost first. */
    private final List<Frame> called;

    /** @param note says why these are not the frames as they are now */
    record Place(CallStack frames, @Nullable String note) {}

    TestFailure(Throwable thrown, CallStack stack, SeenExceptions seen) {
        this.thrown = thrown;
        this.stack = stack;
        this.seen = seen;
        floor = Frameworks.testFloor(stack);
        called = floor < 0
                ? List.of()
                : stack.frames().stream()
                        .takeWhile(it -> stack.heightOf(it) > floor)
                        .toList();
    }

    /**
     * Null if it fails no test, or none of the user's code has to do with it.
     *
     * Comes before the throw is noted as seen.
     *
     * @param trap null if the exception has just been made, in code without traps
     */
    @Nullable
    Place place(@Nullable Site trap, CatchForecast forecast, LoadedClasses classes) {
        if (called.isEmpty() || Frameworks.isNoFailure(thrown)) {
            return null;
        }
        boolean isInTest = trap != null
                || called.stream().anyMatch(it -> CatchForecast.isReflection(it) && isOutermostButForTheJdk(it));
        List<Frame> handlers = called.stream()
                .filter(it -> !Frameworks.collectsFailures(it) && (isInTest || !isTestLibrary(it)))
                .toList();
        if (forecast.catcher(thrown.getClass(), handlers) < handlers.size()) {
            return null;
        }
        if (!isInTest) {
            return outsideTheTest(classes);
        }
        Frame test = called.stream()
                .filter(TestFailure::mayBeBlamed)
                .reduce((inner, outer) -> outer)
                .orElse(null);
        if (test == null || ExpectedExceptions.include(thrown, test)) {
            return null;
        }
        if (trap == null) {
            return new Place(
                    stack.from(called.indexOf(called.stream()
                            .filter(TestFailure::mayBeBlamed)
                            .findFirst()
                            .orElseThrow())),
                    null);
        }
        // An assertion's cause, as that of assertThrows, is only evidence.
        boolean isFromALibrary =
                seen.flightOf(thrown) == null && ThrowSite.isCall(trap) && !(thrown instanceof AssertionError);
        CallStack cause = isFromALibrary ? savedCause() : null;
        return cause != null && isBeneath(cause)
                ? new Place(cause.from(0).ended(stack), WRAPPED)
                : new Place(stack, null);
    }

    private boolean isOutermostButForTheJdk(Frame frame) {
        return called.stream()
                .skip(called.indexOf(frame))
                .allMatch(it -> ClassOrigins.isJdk(it.declaringClass()) || Frameworks.collectsFailures(it));
    }

    private static boolean isTestLibrary(Frame frame) {
        return Frameworks.isTestLibrary(frame.declaringClass().getName())
                && !ClassOrigins.isUnpacked(frame.declaringClass().getProtectionDomain());
    }

    private static boolean mayBeBlamed(Frame frame) {
        return !ClassOrigins.isJdk(frame.declaringClass())
                && !isTestLibrary(frame)
                && !Proxies.isProxy(frame.declaringClass());
    }

    /** The frames as they were when the user's code threw the deepest cause that it did throw. */
    private @Nullable CallStack savedCause() {
        return Exceptions.chain(thrown).stream()
                .skip(1)
                .flatMap(it -> Stream.ofNullable(seen.flightOf(it)))
                .flatMap(it -> Stream.ofNullable(it.stackAtThrow()))
                .filter(it -> ProgramJars.isUsers(it.frames().get(0).declaringClass()))
                .reduce((outer, inner) -> inner)
                .orElse(null);
    }

    /** Whether saved frames are from the call that the innermost live one is making, rather than from an earlier line. */
    private boolean isBeneath(CallStack saved) {
        Frame now = stack.frames().get(0);
        return saved.frames().stream()
                .anyMatch(it -> saved.heightOf(it) == stack.heightOf(now)
                        && it.declaringClass() == now.declaringClass()
                        && it.line() == now.line());
    }

    /** For an extension or a rule that fails a test before it begins, or after it has returned. */
    private @Nullable Place outsideTheTest(LoadedClasses classes) {
        CallStack cause = savedCause();
        if (cause != null) {
            return new Place(cause.from(0).ended(null), WRAPPED);
        }
        Frame blamed = new BlamedLine(classes).of(thrown);
        return blamed == null
                ? null
                : new Place(stack.from(called.size()).withEnded(List.of(blamed)).ended(null), AFTER_THE_TEST);
    }
}
