package io.rtdebug.console.operation;

import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stepping;
import java.util.List;

/** The operations that leave a stop without changing the program's code or data, such as continuing and stepping. */
public final class FlowOperations {
    private final Debuggee debuggee;
    private final CurrentStop current;
    private final BreakpointOperations breakpoints;

    public FlowOperations(Debuggee debuggee, CurrentStop current, BreakpointOperations breakpoints) {
        this.debuggee = debuggee;
        this.current = current;
        this.breakpoints = breakpoints;
    }

    public void resume() {
        current.resume(Resume.CONTINUE);
    }

    /** Resumes until this thread reaches a location, or stops somewhere else. */
    public void runTo(Location goal) {
        breakpoints.addRunToTarget(goal);
        resume();
    }

    /** Takes one step from the selected frame. */
    public void step(Stepping kind) {
        debuggee.step(current.requireStop(), kind, current.level());
        resume();
    }

    /** Makes steps pass through the classes that match a pattern, without stopping in them. */
    public void skip(String pattern) {
        debuggee.skip(pattern);
    }

    public List<String> skipped() {
        return debuggee.skipped();
    }

    /** Resumes the program, which then does not stop again. */
    public void quit() {
        current.resume(Resume.QUIT);
    }

    /** Ends the JVM. */
    public void kill(int status) {
        debuggee.kill(status);
    }
}
