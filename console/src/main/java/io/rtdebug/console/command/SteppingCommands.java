package io.rtdebug.console.command;

import io.rtdebug.console.model.Stepping;
import io.rtdebug.console.operation.FlowOperations;
import io.rtdebug.console.plugin.Command;
import java.util.List;

/** Going on a little. */
public final class SteppingCommands {
    private final FlowOperations flow;

    public SteppingCommands(FlowOperations flow) {
        this.flow = flow;
    }

    public List<Command> commands() {
        return List.of(
                step("step", "s", Stepping.INTO, "run to the next line, into calls")
                        .withDetails("The JDK is passed over. An empty line repeats a step."),
                step("next", "n", Stepping.OVER, "run to the next line, over calls"),
                step("finish", "r", Stepping.OUT, "run until this method returns, and show its value")
                        .withDetails("Leaving a method stops at the next line that starts in a caller."));
    }

    private Command step(String name, String shortName, Stepping kind, String summary) {
        return Command.of(name, "", summary, arguments -> flow.step(kind))
                .withShortNames(shortName)
                .withExample(name)
                .repeating();
    }
}
