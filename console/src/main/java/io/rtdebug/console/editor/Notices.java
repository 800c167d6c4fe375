package io.rtdebug.console.editor;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a JVM tells an editor unasked, from any thread. */
public interface Notices {
    enum Cause {
        BREAKPOINT,
        METHOD,
        FIELD,
        EXCEPTION,
        STEP,
        PAUSE,
        RESTART
    }

    /** @param breakpoints the ids of the editor's own that it has stopped for */
    void stopped(int thread, Cause cause, @Nullable String description, List<Integer> breakpoints);

    /** Other than at the editor's request. */
    void continued(int thread);

    void printed(String line);

    void breakpointChanged(Requests.BreakpointState state);

    void recording(boolean isOn);
}
