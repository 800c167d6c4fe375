package io.rtdebug.agent.frame;

import io.rtdebug.agent.site.Site;
import io.rtdebug.console.model.Frame;
import java.util.Iterator;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads the current thread's stack. */
public final class StackReader {
    private final FramePositions positions;
    private final Supplier<CallerWrites> writes;

    /** @param writes gives those of the thread that asks */
    public StackReader(FramePositions positions, Supplier<CallerWrites> writes) {
        this.positions = positions;
        this.writes = writes;
    }

    /**
     * The whole stack, with callers that can be assigned where they have full probes.
     *
     * @param top the innermost frame, if it has been read already
     * @param site where the innermost frame is, if a probe has told
     */
    public CallStack read(@Nullable Frame top, @Nullable Site site) {
        return new CallStack(top, site, positions, writes.get());
    }

    /** The whole stack, for looking at only. */
    public CallStack readOnly() {
        return new CallStack(null, null, positions, null);
    }

    /**
     * Shows a reader as many frames as it asks for, innermost first and without their variables. Gives its result, or
     * null if it came to a frame that only {@link #read} can place.
     *
     * @param top the innermost frame, if it has been read already
     */
    public <T> @Nullable T walk(@Nullable Frame top, Function<Iterator<Frame>, T> reader) {
        return LazyStack.walk(top, positions, reader);
    }

    /** Just the frame that has reached a mark. */
    public Frame frameAt(Site site) {
        return CallStack.at(site, positions);
    }
}
