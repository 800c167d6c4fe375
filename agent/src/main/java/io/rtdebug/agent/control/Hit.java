package io.rtdebug.agent.control;

import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.frame.FramePositions;
import io.rtdebug.agent.instrument.Site;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Stop;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One arrival of a thread at a site, and what has come of it so far. */
final class Hit {
    final Site site;
    /** The breakpoint whose condition the gate has already evaluated, and what that threw. */
    final @Nullable Breakpoint passed;

    final @Nullable Throwable conditionFailure;
    final List<Stop.Reason> reasons = new ArrayList<>();
    private final List<Breakpoint> breakpoints = new ArrayList<>();
    private final FramePositions positions;
    private @Nullable Frame frame;
    private boolean stops;

    /** @param spilled null at a mark */
    Hit(Site site, @Nullable Frame spilled, ThreadState state, FramePositions positions) {
        this.site = site;
        this.frame = spilled;
        this.passed = state.passed;
        this.conditionFailure = state.conditionFailure;
        this.positions = positions;
    }

    Frame frame() {
        if (frame == null) {
            frame = CallStack.at(site, positions);
        }
        return frame;
    }

    CallStack stack() {
        return new CallStack(frame, site, positions);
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
        return stops || breakpoints.stream().anyMatch(breakpoint -> !breakpoint.deleted);
    }
}
