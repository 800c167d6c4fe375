package io.rtdebug.agent.event;

import io.rtdebug.agent.frame.CallStack;
import io.rtdebug.agent.frame.ProbeFrame;
import io.rtdebug.agent.frame.StackReader;
import io.rtdebug.agent.site.Site;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Stop;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One arrival of a thread at a site, which is a place in the program's code where the agent has inserted a probe (a
 * call to the debugger). Listeners see the hit in turn, and any listener may ask for the thread to stop.
 */
public final class Hit {
    private final Site site;
    private final boolean spilled;
    private final @Nullable Object subject;
    private final StackReader stacks;
    private final List<Stop.Reason> reasons = new ArrayList<>();
    private final List<BooleanSupplier> stopWishes = new ArrayList<>();
    private final List<Integer> breakpoints = new ArrayList<>(0);
    private @Nullable Frame frame;
    private int height;

    /** @param spilled the frame with its copied locals; null if the probe is of a kind that does not copy them */
    Hit(Site site, @Nullable ProbeFrame spilled, @Nullable Object subject, StackReader stacks) {
        this.site = site;
        this.spilled = spilled != null;
        this.frame = spilled;
        this.subject = subject;
        this.stacks = stacks;
    }

    public Site site() {
        return site;
    }

    /**
     * Returns whether the probe has spilled the locals (copied them out for the debugger), so that the frame's
     * variables are exact and can be assigned.
     */
    public boolean isSpilled() {
        return spilled;
    }

    /** Returns the extra value that the probe passed, if any, such as the argument of {@code RuntimeDebugger.eval}. */
    public @Nullable Object subject() {
        return subject;
    }

    public Frame frame() {
        if (frame == null) {
            frame = stacks.frameAt(site);
        }
        return frame;
    }

    /**
     * Returns the height of the probe's frame: the number of frames from the bottom of the stack up to that frame. The
     * first call walks the stack.
     */
    public int height() {
        if (height == 0) {
            height = CallStack.height(site);
        }
        return height;
    }

    public CallStack stack() {
        return stacks.read(frame, site);
    }

    /** Returns the reasons to show the user at the stop. Listeners may add to the list. */
    public List<Stop.Reason> reasons() {
        return reasons;
    }

    /** Returns the numbers of the breakpoints that ask for a stop here. Listeners may add to the list. */
    public List<Integer> breakpoints() {
        return breakpoints;
    }

    public void stop() {
        stopIf(() -> true);
    }

    public void stopBecause(Stop.Reason reason) {
        reasons.add(reason);
        stop();
    }

    /**
     * Asks for a stop that is cancelled if {@code stillWanted} becomes false while the thread waits for its turn at the
     * console. That happens, for example, if the user deletes the breakpoint meanwhile.
     */
    public void stopIf(BooleanSupplier stillWanted) {
        stopWishes.add(stillWanted);
    }

    public boolean wantsStop() {
        return stopWishes.stream().anyMatch(BooleanSupplier::getAsBoolean);
    }
}
