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

/**
 * One step of one thread, from the stop where the user asked for it to the line where it ends.
 *
 * <p>The step learns of the thread's progress from probes, the code that the agent inserts into methods. A frame's
 * <i>height</i> is its position counted from the bottom of the stack. <i>Skipped code</i> is code that steps pass
 * through without stopping (see {@link Skips}).
 */
final class Step {
    /**
     * Each line in a recursive call of the starting method costs a stack walk. After this many walks, it is cheaper to
     * retransform the method so that it reports its entries and exits, from which the depth of recursion can be
     * counted.
     */
    private static final int MANY_WALKS = 5000;

    final Stepping kind;
    final Thread thread = Thread.currentThread();
    final List<Runnable> cleanUps = new ArrayList<>();

    /**
     * Whether the step has left all its starting frames, and a helper thread is waiting for the stepping thread to end.
     */
    boolean endsWithItsThread;

    private final Stepper stepper;
    /** The frames that were on the stack when the step began, by height. A frame is removed when it ends. */
    private final NavigableMap<Integer, Frame> origins = new TreeMap<>();

    private final Frame start;
    private final Map<ProbedClass, Boolean> isSkipped = new HashMap<>();
    private final List<Stop.Reason> reasons = new ArrayList<>();
    /** Whether new calls of the starting method report their entry and exit, and so can be counted. */
    private boolean countsRecursion;

    private int recursion;
    private int walks;

    /** @param frames the frame that the step starts in, followed by the callers that it may return to */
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

    /**
     * Returns true for a hit (a probe's report) from the JDK, unless the step began in the JDK. Only a step that began
     * in the JDK can end in the JDK.
     */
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
        // Check for skipped code first, since finding the height takes a stack walk, and skipped code may run long.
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
                // Count calls instead of walking the stack. Counting needs the method to be retransformed with full
                // probes, because the lightweight probes that it may have now report neither entries nor exceptions.
                cleanUps.add(stepper.followNewCalls(start));
                countsRecursion = true;
            }
            return kind == Stepping.INTO && (hit.site().owner().isJdk() || !isInSkippedCode(hit.height()));
        }
        // The frame that reported this line is running, so the frames above it have ended, possibly by an exception
        // that went unreported.
        origins.tailMap(hit.height(), false).clear();
        return hit.site().line() != origin.line() && !(kind == Stepping.OUT && origin == start);
    }

    /** @param height the height of the current thread's innermost frame, which was entered during the step */
    private boolean isInSkippedCode(int height) {
        return stepper.passesOver(
                height - Objects.requireNonNullElse(origins.lowerKey(height), 0), start.declaringClass());
    }

    /** Returns whether the class that the current thread is loading is being loaded by skipped code. */
    boolean loadsForSkippedCode() {
        int height = CallStack.height();
        return !origins.containsKey(height) && isInSkippedCode(height);
    }

    /**
     * Handles the exit of a method. Returns false if the step can no longer stop in any of the frames that were on the
     * stack when it began.
     */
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
