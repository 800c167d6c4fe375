package io.rtdebug.console.command;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.operation.CurrentStop;
import io.rtdebug.console.operation.FlowOperations;
import io.rtdebug.console.operation.PastOperations;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.parse.LocationParser;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completer;
import io.rtdebug.console.print.PastView;
import java.util.List;

/** The commands that leave a stop: {@code continue}, {@code quit} and {@code kill}. */
public final class FlowCommands {
    private static final int KILLED = 1;
    private static final int MAX_STATUS = 255;

    private final FlowOperations flow;
    private final PastOperations past;
    private final PastView view;
    private final CurrentStop current;
    private final Completer locations;

    public FlowCommands(
            FlowOperations flow, PastOperations past, PastView view, CurrentStop current, Completer locations) {
        this.past = past;
        this.view = view;
        this.flow = flow;
        this.current = current;
        this.locations = locations;
    }

    public List<Command> commands() {
        return List.of(
                Command.of(
                                "continue",
                                "[LOCATION]",
                                "let the program go on; with a location, until this thread is there",
                                this::resume)
                        .withCompleter(locations)
                        .withShortNames("c")
                        .withDetails("Ctrl-D continues too. Any stop of this thread on the way cancels the location.")
                        .withExample("continue"),
                Command.of("quit", "", "stop no more, and let the program run on", arguments -> flow.quit())
                        .withShortNames("q")
                        .withDetails("Logs go on printing.")
                        .withExample("quit"),
                Command.of("kill", "[STATUS]", "end the JVM", this::kill)
                        .withDetails("The status is 1 unless you give one. Shutdown hooks get three seconds.")
                        .withExample("kill 0"));
    }

    private void resume(String location) {
        if (past.isInThePast()) {
            view.show(past.toBreakpoint(false, location));
        } else if (location.isEmpty()) {
            flow.resume();
        } else {
            flow.runTo(LocationParser.parse(location, current.frame()));
        }
    }

    private void kill(String arguments) {
        int status = arguments.isEmpty() ? KILLED : Arguments.number(arguments, "an exit status");
        if (status > MAX_STATUS) {
            throw new Refusal(status + " is not an exit status; write a number from 0 to " + MAX_STATUS);
        }
        flow.kill(status);
    }
}
