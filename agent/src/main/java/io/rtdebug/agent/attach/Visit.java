package io.rtdebug.agent.attach;

import io.rtdebug.agent.breakpoint.BreakpointTable;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.console.Console;

/** What a client changes in the program by coming, and what is put back when it leaves. */
final class Visit {
    private final BreakpointTable breakpoints;
    private final Stops stops;
    private final Console console;
    private final int lastNumberBefore;
    private final boolean stopsWereOn;

    /** The caller then connects the console. */
    Visit(BreakpointTable breakpoints, Stops stops, Console console) {
        this.breakpoints = breakpoints;
        this.stops = stops;
        this.console = console;
        lastNumberBefore = breakpoints.lastNumber();
        stopsWereOn = stops.areOn();
        stops.turnOn();
        breakpoints.refreshGates();
    }

    /** Removes what the client has set, and then lets every paused thread go on. */
    void end() {
        breakpoints.removeAfter(lastNumberBefore);
        stops.dismissAll(stopsWereOn);
        breakpoints.refreshGates();
        console.disconnect();
        console.evaluator().cancellation().cancel();
    }
}
