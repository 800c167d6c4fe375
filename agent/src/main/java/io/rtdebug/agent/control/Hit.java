package io.rtdebug.agent.control;

import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.frame.ProbeFrame;
import io.rtdebug.agent.instrument.Site;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Stop;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One arrival of a thread at a site, and what has come of it so far. */
final class Hit {
    final Site site;
    final ThreadState thread;
    /** The frame, if a full probe has spilled it. */
    final @Nullable ProbeFrame spilled;
    /** The breakpoint whose condition the gate has already evaluated, and what that threw. */
    final @Nullable Breakpoint passed;

    final @Nullable Throwable conditionFailure;
    final List<Stop.Reason> reasons = new ArrayList<>();
    private final List<Breakpoint> breakpoints = new ArrayList<>();
    private final Control control;
    private @Nullable Frame frame;
    private int height;
    private boolean stops;

    Hit(Site site, @Nullable ProbeFrame spilled, ThreadState thread, Control control) {
        this.site = site;
        this.thread = thread;
        this.spilled = spilled;
        this.frame = spilled;
        this.passed = thread.passed;
        this.conditionFailure = thread.conditionFailure;
        this.control = control;
    }

    Frame frame() {
        if (frame == null) {
            frame = CallStack.at(site, control.positions());
        }
        return frame;
    }

    /** As {@link CallStack} counts. It takes a walk of the stack. */
    int height() {
        if (height == 0) {
            height = CallStack.height();
        }
        return height;
    }

    CallStack stack() {
        return new CallStack(frame, site, control.positions(), thread.writes(control));
    }

    void stopFor(Breakpoint breakpoint) {
        breakpoints.add(breakpoint);
    }

    void stopBecause(Stop.Reason reason) {
        reasons.add(reason);
        stop();
    }

    void stop() {
        stops = true;
    }

    /** Asked again when the thread's turn comes, since the user may have deleted the breakpoint meanwhile. */
    boolean wantsStop() {
        return stops || breakpoints.stream().anyMatch(breakpoint -> !breakpoint.deleted && breakpoint.enabled);
    }
}
