package io.rtdebug.agent.frame;

import io.rtdebug.agent.site.Site;
import io.rtdebug.console.model.Frame;
import java.util.Iterator;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads the current thread's stack. A probe, in the comments below, is a call to the debugger that the agent has
 * inserted into the program; a full probe can also write the frame's locals.
 */
public final class StackReader {
    private final FramePositions positions;
    private final Supplier<CallerWrites> writes;

    /**
     * @param writes supplies, for the current thread, the user's assignments to callers' locals that have not been
     *     written into the frames yet
     */
    public StackReader(FramePositions positions, Supplier<CallerWrites> writes) {
        this.positions = positions;
        this.writes = writes;
    }

    /**
     * Returns the whole stack. The locals of callers can be assigned if those callers have full probes.
     *
     * @param top the innermost frame, if it has been read already
     * @param site the position of the innermost frame, if a probe has reported it
     */
    public CallStack read(@Nullable Frame top, @Nullable Site site) {
        return new CallStack(top, site, positions, writes.get());
    }

    /** Returns the whole stack, with locals that cannot be assigned. */
    public CallStack readOnly() {
        return new CallStack(null, null, positions, null);
    }

    /**
     * Passes the current thread's frames to {@code reader}, innermost first and without variables. Only the frames that
     * the reader asks for are read. Returns the reader's result, or null if the reader came to a frame whose position
     * only {@link #read} can find.
     *
     * @param top the innermost frame, if it has been read already
     */
    public <T> @Nullable T walk(@Nullable Frame top, Function<Iterator<Frame>, T> reader) {
        return LazyStack.walk(top, positions, reader);
    }

    /**
     * Returns only the frame that has reached the probe at the given site (place in the code), without reading the
     * whole stack.
     */
    public Frame frameAt(Site site) {
        return CallStack.at(site, positions);
    }
}
