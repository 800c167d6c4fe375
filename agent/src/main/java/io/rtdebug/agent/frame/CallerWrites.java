package io.rtdebug.agent.frame;

import io.rtdebug.console.model.Frame;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Holds the user's assignments to the locals of calling frames. Each assignment waits until the frame that owns the
 * local reaches its next probe. A probe is code that the agent has inserted, and that can write the frame's locals.
 */
public interface CallerWrites {
    /**
     * Returns the waiting values by variable name, for the frame at a height (counted from the bottom of this thread's
     * stack).
     */
    Map<String, @Nullable Object> pending(int height);

    void add(int height, Frame frame, String name, @Nullable Object value);
}
