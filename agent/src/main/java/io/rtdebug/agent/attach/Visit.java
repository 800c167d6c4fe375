package io.rtdebug.agent.attach;

import io.rtdebug.agent.breakpoint.BreakpointTable;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.console.Console;

/**
 * Turns stops on when a client (a terminal or an editor) attaches, and undoes the client's changes when it leaves:
 * removes the breakpoints that the client added, and turns stops off again if they were off before.
 */
final class Visit {
    private final BreakpointTable breakpoints;
    private final Stops stops;
    private final Console console;
    private final int lastNumberBefore;
    private final boolean stopsWereOn;

    /**
     * Notes the highest breakpoint number and whether stops are on, and then turns stops on. The caller must then
     * connect the console to the client.
     */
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
