package io.rtdebug.console.operation;

import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stepping;
import java.util.List;

/** The ways to leave a stop that change nothing in the program. */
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

    /** Goes on until this thread is at a location, or stops somewhere else. */
    public void runTo(Location goal) {
        breakpoints.addGoal(goal);
        resume();
    }

    /** From the selected frame. */
    public void step(Stepping kind) {
        debuggee.step(current.requireStop(), kind, current.level());
        resume();
    }

    /** Has steps pass through the classes that a pattern names. */
    public void skip(String pattern) {
        debuggee.skip(pattern);
    }

    public List<String> skipped() {
        return debuggee.skipped();
    }

    /** Goes on, and stops no more. */
    public void quit() {
        current.resume(Resume.QUIT);
    }

    /** Ends the JVM. */
    public void kill(int status) {
        debuggee.kill(status);
    }
}
