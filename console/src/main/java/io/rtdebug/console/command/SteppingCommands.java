package io.rtdebug.console.command;

import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.plugin.Command;
import java.util.List;

/** Going on a little. */
final class SteppingCommands {
    private final Context context;

    SteppingCommands(Context context) {
        this.context = context;
    }

    List<Command> commands() {
        return List.of(
                step("step", "s", Stop.Stepping.INTO, "run to the next line, into calls")
                        .withDetails("The JDK is passed over. An empty line repeats a step."),
                step("next", "n", Stop.Stepping.OVER, "run to the next line, over calls"),
                step("finish", "r", Stop.Stepping.OUT, "run until this method returns, and show its value")
                        .withDetails("Leaving a method stops at the next line that starts in a caller."));
    }

    private Command step(String name, String shortName, Stop.Stepping kind, String summary) {
        return Command.of(name, "", summary, arguments -> {
                    context.requireStop().step(kind, context.level());
                    context.resume(Resume.CONTINUE);
                })
                .withShortNames(shortName)
                .withExample(name)
                .repeating();
    }
}
