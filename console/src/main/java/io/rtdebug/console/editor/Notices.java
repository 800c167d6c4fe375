package io.rtdebug.console.editor;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The notifications that a debugged JVM sends to an editor without being asked. They may be sent from any thread. */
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

    /**
     * Reports that a thread has stopped.
     *
     * @param breakpoints the ids of the editor's breakpoints that caused the stop
     */
    void stopped(int thread, Cause cause, @Nullable String description, List<Integer> breakpoints);

    /** Reports that a thread has resumed other than by the editor's request to continue or step it. */
    void continued(int thread);

    void printed(String line);

    void breakpointChanged(Requests.BreakpointState state);

    void recording(boolean isOn);
}
