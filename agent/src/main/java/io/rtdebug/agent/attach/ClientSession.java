package io.rtdebug.agent.attach;

import io.rtdebug.agent.breakpoint.BreakpointTable;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.console.Console;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.terminal.Terminal;

/**
 * The session of one attached client. It shows a prompt of its own while no thread is stopped, and when the session
 * ends, it removes the breakpoints that the client has set.
 */
final class ClientSession {
    /**
     * How long to wait for the next stop before prompting again, when input is piped. The wait is long because the next
     * line of piped input is probably meant for that stop.
     */
    private static final long PIPED_GRACE_MILLIS = 3000;

    private static final long TYPED_GRACE_MILLIS = 200;

    private final Stops stops;
    private final Terminal terminal;
    private final Runnable hangUp;
    private final Visit visit;
    private final Thread prompter;
    private volatile boolean over;

    /**
     * Connects the console to the client's terminal, and starts prompting.
     *
     * @param hangUp closes the connection, after which {@link #end} must be called
     */
    ClientSession(BreakpointTable breakpoints, Stops stops, Console console, Terminal terminal, Runnable hangUp) {
        this.stops = stops;
        this.terminal = terminal;
        this.hangUp = hangUp;
        visit = new Visit(breakpoints, stops, console);
        console.connect(terminal);
        prompter = Daemons.create("prompt", this::promptBetweenStops);
        prompter.start();
    }

    private void promptBetweenStops() {
        long grace = terminal.isInteractive() ? TYPED_GRACE_MILLIS : PIPED_GRACE_MILLIS;
        try {
            for (long quiet = 0; !over && stops.awaitQuiet(quiet) && !over; quiet = grace) {
                long stopsBefore = stops.count();
                Resume resume = stops.promptUntilAStop();
                if (resume == Resume.CONTINUE && terminal.isInteractive()) {
                    terminal.println("The program is running, and a stop will take over this prompt. Ctrl-D leaves.");
                } else if (resume == Resume.CONTINUE) {
                    stops.awaitStopAfter(stopsBefore);
                } else if (resume != null && resume != Resume.SWITCH_THREAD) {
                    break;
                }
            }
        } catch (InterruptedException ended) {
            // The client has left.
        }
        hangUp.run();
    }

    void end() {
        over = true;
        visit.end();
        prompter.interrupt();
    }
}
