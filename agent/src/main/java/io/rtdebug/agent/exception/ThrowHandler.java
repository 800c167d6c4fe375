package io.rtdebug.agent.exception;

import io.rtdebug.agent.breakpoint.BoundCode;
import io.rtdebug.agent.breakpoint.Breakpoint;
import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.event.Hit;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.frame.FrameWithException;
import io.rtdebug.agent.frame.LiveFrame;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.eval.Snippet;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.render.Exceptions;
import io.rtdebug.console.render.Listing;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether to stop for one exception, and pauses the thread if so.
 *
 * <p>A <i>trap</i> is a handler that the agent has inserted to see an exception and throw it on. A <i>flight</i> is the
 * record of one throw, which may pass many traps.
 */
final class ThrowHandler {
    private static final String UNCAUGHT = "uncaught";
    private static final String TESTS = "tests";
    private static final String SAVED_FRAMES =
            "post-mortem: it was caught and thrown again, so these are the frames as saved at the throw";

    private final Throwable thrown;
    private final List<Breakpoint> catches;
    private final @Nullable CatchScope scope;
    private final SeenExceptions seen;
    private final RunningTests tests;
    private final CatchForecast forecast;
    private final LoadedClasses classes;
    private final Stops stops;
    private final LazyConsole console;
    private final List<Stop.Reason> reasons = new ArrayList<>();

    /**
     * Creates a handler for one sighting of an exception.
     *
     * @param catches the user's {@code catch} commands that are active
     * @param scope the innermost part of the thread's work, such as a {@code withRepl} block, in which an escaping
     *     exception causes a stop; null if there is none
     */
    ThrowHandler(
            Throwable thrown,
            List<Breakpoint> catches,
            @Nullable CatchScope scope,
            SeenExceptions seen,
            RunningTests tests,
            CatchForecast forecast,
            LoadedClasses classes,
            Stops stops,
            LazyConsole console) {
        this.classes = classes;
        this.thrown = thrown;
        this.catches = catches;
        this.scope = scope;
        this.seen = seen;
        this.tests = tests;
        this.forecast = forecast;
        this.stops = stops;
        this.console = console;
    }

    /**
     * Handles an exception that has reached a trap, either where it was thrown or in a caller.
     *
     * @param hit the thread's arrival at the trap
     * @param isHandled whether a handler of the program is expected to consume the exception; see
     *     {@link Route#isHandled}
     */
    void atTrap(Hit hit, boolean isHandled) {
        SeenExceptions.Flight flight = seen.flightOf(thrown);
        boolean goesOn = flight != null
                ? flight.goesOnAt(hit.site(), hit.height(), ThrowSite.of(hit.site()))
                : SeenExceptions.hasStoppedFor(thrown) && ThrowSite.of(hit.site()) == ThrowSite.MAY_RETHROW;
        if (!goesOn) {
            seen.forgetStop(thrown);
            if (isHandled) {
                decideByClass(hit);
            } else {
                decide(hit.stack(), hit.site(), null);
            }
        } else if (flight != null && !isHandled && !flight.hasStopped() && !SeenExceptions.hasStoppedFor(thrown)) {
            decide(hit.stack(), hit.site(), flight);
        }
        Optional.ofNullable(seen.flightOf(thrown))
                .ifPresent(it ->
                        it.reached(hit.height(), forecast.catcher(thrown.getClass(), List.of(hit.frame())) == 0));
    }

    /**
     * Decides about an exception that the program is expected to handle. Only a {@code catch} command that names an
     * exception class can stop for such an exception, and checking those commands does not need the whole stack.
     */
    private void decideByClass(Hit hit) {
        seen.begin(thrown, hit.site(), hit.height(), null);
        boolean wanted = false;
        for (Breakpoint entry : catches) {
            wanted |= !isForEscapes(entry)
                    && isInstance(thrown, entry.spec.text())
                    && holds(entry, hit.frame(), hit.site())
                    && entry.countHit();
        }
        if (wanted || !reasons.isEmpty()) {
            stop(hit.stack());
        }
    }

    /** Handles an exception whose constructor has just ended. This covers exceptions that will pass no trap. */
    void atConstruction(CallStack whole) {
        List<Frame> frames = whole.frames();
        if (frames.size() < 2 || whole.isForTheDebugger()) {
            return;
        }
        boolean isDelegated = frames.get(1).declaringClass() == thrown.getClass()
                && frames.get(1).methodName().equals("<init>");
        List<Frame> makers = frames.subList(1, frames.size());
        int user = IntStream.range(0, makers.size())
                .filter(i -> !ClassOrigins.isJdk(makers.get(i).declaringClass()))
                .findFirst()
                .orElse(-1);
        if (isDelegated || user < 0 || ((LiveFrame) makers.get(user)).hasTraps()) {
            return;
        }
        // A failed assertion should stop in the test that made it, not in the library that detected the failure.
        List<Frame> test = new TestFrames(whole, tests).frames;
        boolean belongsFurtherOut = (thrown instanceof AssertionError || !test.isEmpty())
                && (test.isEmpty() ? frames : test).stream().skip(1).anyMatch(it -> ((LiveFrame) it).hasTraps());

        if (!belongsFurtherOut
                && forecast.catcher(thrown.getClass(), makers.subList(0, user)) == user
                && forecast.isBeingThrown(thrown.getClass(), makers)) {
            decide(whole.from(user + 1), null, null);
        }
    }

    /**
     * Handles an exception that has left a {@code withRepl} block, or is ending the thread, without having caused a
     * stop.
     *
     * @param fromTrace rebuilds the frames from the exception's stack trace, in case none were saved
     */
    void afterEscape(boolean endsThread, Supplier<CallStack> fromTrace) {
        boolean wanted = !endsThread
                || scope != null
                || catches.stream().anyMatch(it -> is(it, UNCAUGHT) && it.spec.condition() == null && it.countHit());
        if (wanted && !Frameworks.isNoFailure(thrown) && !SeenExceptions.hasStoppedForCause(thrown)) {
            SeenExceptions.Flight flight = seen.flightOf(thrown);
            CallStack saved = flight == null ? null : flight.stackAtThrow();
            reasons.add(new Stop.Message(
                    saved != null
                            ? SAVED_FRAMES
                            : "post-mortem: the frames that it came through have ended, and their variables are gone"));
            stop((saved != null ? saved : fromTrace.get()).ended(null));
        }
    }

    /**
     * Checks the exception against the scope and every {@code catch} command, and stops if any of them asks for it.
     *
     * @param flight null if this throw has not been seen before
     */
    private void decide(CallStack stack, @Nullable Site site, SeenExceptions.@Nullable Flight flight) {
        boolean isNew = !SeenExceptions.hasStoppedForCause(thrown);
        TestFailure.Place failure =
                isNew && watchesTests() ? unlessRepeated(failure(stack).place(site, forecast, classes), false) : null;

        if (flight == null) {
            seen.begin(thrown, site, stack.heightOf(stack.frames().get(0)), stack);
        }
        boolean wanted = scope != null && isNew && !scope.isTest() && escapes(stack, scope.floor());
        boolean failsTest = scope != null && scope.isTest() && failure != null;
        for (Breakpoint entry : catches) {
            boolean matches = is(entry, UNCAUGHT)
                    ? isNew && !Frameworks.isNoFailure(thrown) && escapes(stack, Frameworks.launcherFloor(stack))
                    : is(entry, TESTS) ? failure != null : flight == null && isInstance(thrown, entry.spec.text());
            if (matches && holds(entry, stack.frames().get(0), site) && entry.countHit()) {
                failsTest |= is(entry, TESTS);
                wanted |= !is(entry, TESTS);
            }
        }
        if (failsTest && failure != null) {
            noteFailedTest(failure, false);
        }
        if (failsTest && !wanted && failure != null && failure.frames() != stack) {
            stopAt(failure);
        } else if (wanted || failsTest || !reasons.isEmpty()) {
            stopAtThrow(stack, flight);
        }
    }

    /**
     * Handles an exception that a library is about to keep as the failure of a soft assertion, or that a test framework
     * has reported as a test's failure.
     */
    void atReport(CallStack stack, boolean isCollected) {
        if (!watchesTests() || SeenExceptions.hasStoppedForCause(thrown)) {
            return;
        }
        TestFailure.Place failure = unlessRepeated(
                isCollected
                        ? failure(stack).placeOfCollected(forecast)
                        : failure(stack).placeOfReported(classes),
                isCollected);
        if (failure == null) {
            return;
        }
        boolean wanted = scope != null && scope.isTest();
        for (Breakpoint entry : catches) {
            wanted |= is(entry, TESTS) && holds(entry, failure.frames().frames().get(0), null) && entry.countHit();
        }
        if (wanted || !reasons.isEmpty()) {
            noteFailedTest(failure, isCollected);
            stopAt(failure);
        }
    }

    private boolean watchesTests() {
        return ((scope != null && scope.isTest()) || catches.stream().anyMatch(it -> is(it, TESTS)))
                && !tests.isAbandoned();
    }

    private TestFailure failure(CallStack stack) {
        return new TestFailure(thrown, stack, seen, tests);
    }

    /**
     * Returns {@code failure}, or null if the debugger has already stopped for a failure of this test. The debugger
     * stops only at a test's first failure.
     */
    private TestFailure.@Nullable Place unlessRepeated(TestFailure.@Nullable Place failure, boolean isSoft) {
        RunningTest test = failure == null ? null : tests.current();
        if (failure == null || test == null) {
            return failure;
        }
        if (!isSoft) {
            test.noteFailure();
        }
        boolean isRepeated = (failure.frames().live() == null ? test.hasStopped() : test.hasStoppedIn(failure.test()))
                || (isSoft ? test.hasSoftStop() : test.repeatsSoftStop(thrown));
        return isRepeated ? null : failure;
    }

    /**
     * Records that the debugger has stopped for this test, and adds the test's name and arguments to the reasons shown
     * at the stop.
     */
    private void noteFailedTest(TestFailure.Place failure, boolean isSoft) {
        RunningTest test = tests.current();
        if (test != null && isSoft) {
            test.noteSoftStop(thrown);
        } else if (test != null) {
            test.noteStopIn(failure.test());
        }
        String name = test != null ? test.name() : Listing.method(failure.test());
        reasons.add(0, new Stop.FailedTest(name, TestFrames.argumentsOf(failure.test(), name, forecast)));
    }

    private void stopAt(TestFailure.Place failure) {
        Optional.ofNullable(failure.note()).map(Stop.Message::new).ifPresent(reasons::add);
        // Record every cause as one for which the debugger has stopped, since a library may wrap the same cause again.
        Exceptions.chain(thrown).forEach(seen::noteStop);
        stop(failure.frames());
    }

    private void stopAtThrow(CallStack stack, SeenExceptions.@Nullable Flight flight) {
        CallStack saved = flight == null ? null : flight.stackAtThrow();
        // Show the saved frames only if the exception is now in another frame, or at another line, than when they were
        // saved. Until a handler has run, seeing the exception at its construction and seeing it at its throw count as
        // the same moment.
        if (saved != null
                && flight != null
                && (flight.firstHeight() != stack.heightOf(stack.frames().get(0))
                        || saved.frames().get(0).line() != stack.frames().get(0).line())) {
            reasons.add(new Stop.Message(SAVED_FRAMES));
            stop(saved.ended(stack));
        } else {
            stop(stack);
        }
    }

    private static boolean is(Breakpoint entry, String kind) {
        return entry.spec.text().equals(kind);
    }

    /** Returns whether a {@code catch} command selects exceptions by where they end up, rather than by their class. */
    static boolean isForEscapes(Breakpoint entry) {
        return is(entry, UNCAUGHT) || is(entry, TESTS);
    }

    /**
     * Returns whether an exception's class, or one of its superclasses, has the given name.
     *
     * @param name a class's name, whose leading parts may be left out; a dot and a dollar sign match each other
     */
    static boolean isInstance(Throwable thrown, String name) {
        for (Class<?> type = thrown.getClass(); type != null; type = type.getSuperclass()) {
            String whole = type.getName();
            int start = whole.length() - name.length();
            boolean matches = start == 0 || (start > 0 && isSeparator(whole.charAt(start - 1)));
            for (int i = 0; matches && i < name.length(); i++) {
                char actual = whole.charAt(start + i);
                matches = actual == name.charAt(i) || (isSeparator(actual) && isSeparator(name.charAt(i)));
            }
            if (matches) {
                return true;
            }
        }
        return false;
    }

    private static boolean isSeparator(char character) {
        return character == '.' || character == '$';
    }

    private boolean escapes(CallStack stack, int floor) {
        List<Frame> above = stack.above(floor);
        return forecast.catcher(thrown.getClass(), above) == above.size();
    }

    private boolean holds(Breakpoint entry, Frame top, @Nullable Site site) {
        String condition = entry.spec.condition();
        if (condition == null) {
            return true;
        }
        Frame frame = new FrameWithException(top, thrown);
        Evaluator evaluator = console.get().evaluator();
        try {
            Supplier<Snippet> compiler = () -> evaluator.compile(condition, Snippet.Form.CONDITION, frame);
            Snippet code = site == null
                    ? compiler.get()
                    : BoundCode.of(entry, site).cached(thrown.getClass().getName(), compiler);
            return Boolean.TRUE.equals(code.run(frame));
        } catch (Refusal | Thrown failure) {
            if (entry.countFailure()) {
                String what = failure instanceof Thrown it
                        ? "exception: " + Exceptions.describe(it.exception())
                        : "error: " + failure.getMessage();
                reasons.add(new Stop.Message(what + "\nin the condition of " + entry.title()
                        + ". From now on a failure counts as false, and 'breakpoints' shows how many there were."));
            }
            return false;
        }
    }

    private void stop(CallStack stack) {
        seen.noteStop(thrown);
        // The JVM computes stack traces and some messages lazily, and no longer can once a class on the stack has been
        // retransformed. So ask for them now.
        Exceptions.chain(thrown).forEach(it -> List.of(it.getStackTrace(), Exceptions.describe(it)));
        Exceptions.chain(thrown).forEach(it -> StackTraceRepair.restore(it, stack.frames()));
        reasons.add(0, new Stop.Raised(thrown));
        stops.pause(stack, reasons);
    }
}
