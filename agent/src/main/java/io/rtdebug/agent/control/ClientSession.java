package io.rtdebug.agent.control;

import io.rtdebug.console.model.Daemons;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.terminal.Terminal;

/** One client's time at the console. Between stops it has a prompt of its own, and it leaves nothing behind. */
public final class ClientSession {
    /** How long the next stop is awaited before the prompt comes back: a script's next line is likely meant for it. */
    private static final long PIPED_GRACE_MILLIS = 3000;

    private static final long TYPED_GRACE_MILLIS = 200;

    private final Control control;
    private final Terminal terminal;
    private final Runnable hangUp;
    private final int lastNumberBefore;
    private final boolean stopsWereOn;
    private final Thread prompter;
    private volatile boolean over;

    /** @param hangUp ends the connection, after which {@link #end} must be called */
    public ClientSession(Control control, Terminal terminal, Runnable hangUp) {
        this.control = control;
        this.terminal = terminal;
        this.hangUp = hangUp;
        lastNumberBefore = control.index.lastNumber();
        stopsWereOn = control.stops.areOn();
        control.stops.welcome();
        control.refreshGates();
        control.output.console().connect(terminal);
        prompter = Daemons.create("prompt", this::promptBetweenStops);
        prompter.start();
    }

    private void promptBetweenStops() {
        long grace = terminal.isInteractive() ? TYPED_GRACE_MILLIS : PIPED_GRACE_MILLIS;
        try {
            for (long quiet = 0; !over && control.stops.awaitQuiet(quiet) && !over; quiet = grace) {
                long stopsBefore = control.stops.count();
                Resume resume = control.stops.promptUntilAStop();
                if (resume == Resume.CONTINUE && terminal.isInteractive()) {
                    terminal.println("The program is running, and a stop will take over this prompt. Ctrl-D leaves.");
                } else if (resume == Resume.CONTINUE) {
                    control.stops.awaitStopAfter(stopsBefore);
                } else if (resume != null && resume != Resume.SWITCH_THREAD) {
                    break;
                }
            }
        } catch (InterruptedException ended) {
            // The client has left.
        }
        hangUp.run();
    }

    /** Removes what the client has set, and then lets every paused thread go on. */
    public void end() {
        over = true;
        control.index.all().stream()
                .filter(it -> it.number > lastNumberBefore || it.onlyFor != null)
                .forEach(control.breakpoints::remove);
        control.stops.dismissAll(stopsWereOn);
        control.refreshGates();
        control.output.console().disconnect();
        control.output.console().evaluator().cancellation().cancel();
        prompter.interrupt();
    }
}
