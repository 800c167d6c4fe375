package io.rtdebug.console.command;

import io.rtdebug.console.model.Location;
import io.rtdebug.console.model.LocationParser;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.plugin.Command;
import java.util.List;

/** Leaving a stop. */
final class FlowCommands {
    private static final int KILLED = 1;
    private static final int MAX_STATUS = 255;

    private final Context context;

    FlowCommands(Context context) {
        this.context = context;
    }

    List<Command> commands() {
        return List.of(
                Command.of(
                                "continue",
                                "[LOCATION]",
                                "let the program go on; with a location, until this thread is there",
                                this::resume)
                        .withCompleter(new LocationCompleter(context))
                        .withShortNames("c")
                        .withDetails("Ctrl-D continues too. Any stop of this thread on the way cancels the location.")
                        .withExample("continue"),
                Command.of(
                                "quit",
                                "",
                                "stop no more, and let the program run on",
                                arguments -> context.resume(Resume.QUIT))
                        .withShortNames("q")
                        .withDetails("Logs go on printing.")
                        .withExample("quit"),
                Command.of("kill", "[STATUS]", "end the JVM", this::kill)
                        .withDetails("The status is 1 unless you give one. Shutdown hooks get three seconds.")
                        .withExample("kill 0"));
    }

    private void resume(String location) {
        if (!location.isEmpty()) {
            Location goal = LocationParser.parse(location, context.frame());
            context.view.checkLine(goal);
            context.requireStop().runTo(goal);
        }
        context.resume(Resume.CONTINUE);
    }

    private void kill(String arguments) {
        int status = arguments.isEmpty() ? KILLED : Arguments.number(arguments, "an exit status");
        if (status > MAX_STATUS) {
            throw new Refusal(status + " is not an exit status; write a number from 0 to " + MAX_STATUS);
        }
        context.debuggee.kill(status);
    }
}
