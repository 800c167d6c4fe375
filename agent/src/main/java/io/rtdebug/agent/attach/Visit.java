package io.rtdebug.agent.attach;

import io.rtdebug.agent.breakpoint.BreakpointTable;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.console.Console;

/**
 * Turns stops on when a client (a terminal or an editor) attaches, and restores the program's breakpoints and stop
 * setting when the client leaves.
 */
final class Visit {
    private final BreakpointTable breakpoints;
    private final Stops stops;
    private final Console console;
    private final int lastNumberBefore;
    private final boolean stopsWereOn;

    /** Notes the current state, and turns stops on. The caller must then connect the console to the client. */
    Visit(BreakpointTable breakpoints, Stops stops, Console console) {
        this.breakpoints = breakpoints;
        this.stops = stops;
        this.console = console;
        lastNumberBefore = breakpoints.lastNumber();
        stopsWereOn = stops.areOn();
        stops.turnOn();
        breakpoints.refreshGates();
    }

    /** Removes the breakpoints that the client has set, and then resumes every paused thread. */
    void end() {
        breakpoints.removeAfter(lastNumberBefore);
        stops.dismissAll(stopsWereOn);
        breakpoints.refreshGates();
        console.disconnect();
        console.evaluator().cancellation().cancel();
    }
}
