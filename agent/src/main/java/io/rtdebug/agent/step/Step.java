package io.rtdebug.agent.step;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.event.Exit;
import io.rtdebug.agent.event.Hit;
import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.frame.ProbeFrame;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.SiteKind;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Stepping;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.render.Listing;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/** One step of one thread, from the stop where it was asked for to the line where it ends. */
final class Step {
    /** After so many stack walks in deeper calls of the starting method, a retransformation is the cheaper way. */
    private static final int MANY_WALKS = 5000;

    final Stepping kind;
    final Thread thread = Thread.currentThread();
    final List<Runnable> cleanUps = new ArrayList<>();

    /** Whether it has left all its frames, and someone waits for its thread to end. */
    boolean endsWithItsThread;

    private final Stepper stepper;
    /** The frames that the step began in, by height, for as long as they live. */
    private final NavigableMap<Integer, Frame> origins = new TreeMap<>();

    private final Frame start;
    private final Map<ProbedClass, Boolean> isSkipped = new HashMap<>();
    private final List<Stop.Reason> reasons = new ArrayList<>();
    /** Whether new calls of the starting method report their entry and exit, and so can be counted. */
    private boolean countsRecursion;

    private int recursion;
    private int walks;

    /** @param frames the one that it starts in, and those that it may return to */
    Step(Stepping kind, CallStack stack, List<Frame> frames, Stepper stepper) {
        this.kind = kind;
        this.stepper = stepper;
        start = frames.get(0);

        countsRecursion = kind != Stepping.INTO
                && start instanceof ProbeFrame
                && !start.methodName().equals("<init>");
        frames.forEach(frame -> origins.put(stack.heightOf(frame), frame));
    }

    Collection<Frame> origins() {
        return origins.descendingMap().values();
    }

    /** Only a step that begins in the JDK can end there. */
    private boolean ignores(Hit hit) {
        return hit.site().owner().isJdk() && !ClassOrigins.isJdk(start.declaringClass());
    }

    void at(Hit hit) {
        if (ignores(hit)) {
            return;
        }
        if (hit.site().kind() == SiteKind.ENTRY && countsRecursion && hit.site().isIn(start)) {
            recursion++;
        } else if (hit.site().entersLine() && recursion == 0 && endsAt(hit)) {
            hit.reasons().addAll(0, reasons);
            hit.stop();
        }
    }

    private boolean endsAt(Hit hit) {
        // Asked first, since the height takes a walk of the stack, and skipped code may run long.
        if (isSkipped.computeIfAbsent(hit.site().owner(), stepper::skips)
                && !hit.site().isIn(start)) {
            return false;
        }
        Frame origin = origins.get(hit.height());
        if (origin == null || !hit.site().isIn(origin)) {
            if (kind != Stepping.INTO
                    && hit.site().isIn(start)
                    && !start.methodName().equals("<init>")
                    && ++walks == MANY_WALKS) {
                // To count calls instead, full probes are needed: marks report neither entries nor exceptions.
                cleanUps.add(stepper.followNewCalls(start));
                countsRecursion = true;
            }
            return kind == Stepping.INTO && (hit.site().owner().isJdk() || !isInSkippedCode(hit.height()));
        }
        // Frames above one that runs have ended, if only by an exception.
        origins.tailMap(hit.height(), false).clear();
        return hit.site().line() != origin.line() && !(kind == Stepping.OUT && origin == start);
    }

    /** @param height of the current thread's innermost frame, which is none of those that the step began in */
    private boolean isInSkippedCode(int height) {
        return stepper.passesOver(
                height - Objects.requireNonNullElse(origins.lowerKey(height), 0), start.declaringClass());
    }

    /** Whether the class that the current thread is loading is for skipped code. */
    boolean loadsForSkippedCode() {
        int height = CallStack.height();
        return !origins.containsKey(height) && isInSkippedCode(height);
    }

    /** False if there is no line left that the step could end at. */
    boolean afterExit(Exit exit) {
        if (ignores(exit.hit())) {
            return true;
        }
        if (recursion > 0) {
            recursion -= exit.hit().site().isIn(start) ? 1 : 0;
            return true;
        }
        Frame origin = origins.get(exit.hit().height());
        if (origin == null || !exit.hit().site().isIn(origin)) {
            return true;
        }
        origins.tailMap(exit.hit().height(), true).clear();
        if (kind == Stepping.OUT && origin == start && (exit.hasValue() || exit.threw())) {
            reasons.add(new Stop.Value(Listing.method(start) + (exit.threw() ? " threw" : " returned"), exit.value()));
        }
        boolean canEnd = origins().stream().anyMatch(stepper::canStopIn);
        origins().stream()
                .filter(it -> !ClassOrigins.isJdk(it.declaringClass()))
                .findFirst()
                .filter(it -> !stepper.canStopIn(it))
                .ifPresent(caller -> stepper.tellPassedOver(caller, canEnd));
        if (!canEnd) {
            reasons.forEach(stepper::show);
            reasons.clear();
        }
        return canEnd;
    }
}
