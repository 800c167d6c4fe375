package io.rtdebug.agent.frame;

import io.rtdebug.agent.instrument.Origins;
import io.rtdebug.agent.instrument.Site;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.model.Frame;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The current thread's stack at a stop, as the program's frames. */
public final class CallStack {
    /** More than the debugger ever has on the stack above the frame that hit. */
    private static final int OWN_FRAMES = 16;

    private final List<Frame> frames = new ArrayList<>();
    private boolean evaluating;

    /**
     * @param top the innermost frame, if a full probe has spilled it
     * @param site where the innermost frame is, if a probe has told
     */
    public CallStack(@Nullable Frame top, @Nullable Site site, FramePositions positions) {
        this(top, site, positions, Integer.MAX_VALUE);
    }

    private CallStack(@Nullable Frame top, @Nullable Site site, FramePositions positions, int limit) {
        String callee = null;
        for (Activation activation : LiveStack.read(limit)) {
            Class<?> type = activation.type();
            evaluating |= type.getName().contains(Classes.SNIPPET_MARK);
            if (!Origins.isDebugger(type)) {
                boolean first = frames.isEmpty();
                frames.add(
                        first && top != null ? top : new LiveFrame(activation, first ? site : null, callee, positions));
            }
            callee = activation.methodName();
        }
    }

    /** Just the frame that has reached a mark. */
    public static Frame at(Site site, FramePositions positions) {
        return new CallStack(null, site, positions, OWN_FRAMES).frames.get(0);
    }

    /** Innermost first. */
    public List<Frame> frames() {
        return frames;
    }

    /** Whether code typed at the console is on the stack, as in a worker of a parallel stream that was typed. */
    public boolean isEvaluating() {
        return evaluating;
    }
}
