package io.rtdebug.agent.frame;

import io.rtdebug.console.model.Frame;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Assignments to the locals of callers, which wait until each caller reaches its next probe. */
public interface CallerWrites {
    /** By name, for the frame at a height of this thread's stack. */
    Map<String, @Nullable Object> pending(int height);

    void add(int height, Frame frame, String name, @Nullable Object value);
}
