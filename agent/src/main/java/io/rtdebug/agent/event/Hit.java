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

/** One arrival of a thread at a site. Listeners look at it in turn, and any of them may ask for a stop. */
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

    /** @param spilled the frame, if a full probe has handed over its locals */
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

    /** Whether a full probe reported it, so that the frame's variables are exact and can be assigned. */
    public boolean isSpilled() {
        return spilled;
    }

    /** The value that the site is about, such as the argument of {@code RuntimeDebugger.eval}. */
    public @Nullable Object subject() {
        return subject;
    }

    public Frame frame() {
        if (frame == null) {
            frame = stacks.frameAt(site);
        }
        return frame;
    }

    /** As {@link CallStack} counts. It takes a walk of the stack. */
    public int height() {
        if (height == 0) {
            height = CallStack.height(site);
        }
        return height;
    }

    public CallStack stack() {
        return stacks.read(frame, site);
    }

    /** What to tell the user at the stop. Listeners may add to it. */
    public List<Stop.Reason> reasons() {
        return reasons;
    }

    /** The numbers of those that ask for a stop here. Listeners may add to it. */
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

    /** Asks for a stop that may be called off while the thread waits for the console, as by deleting a breakpoint. */
    public void stopIf(BooleanSupplier stillWanted) {
        stopWishes.add(stillWanted);
    }

    public boolean wantsStop() {
        return stopWishes.stream().anyMatch(BooleanSupplier::getAsBoolean);
    }
}
