package io.rtdebug.console.command;

import io.rtdebug.console.model.Stepping;
import io.rtdebug.console.operation.FlowOperations;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.print.Printer;
import java.util.List;

/** Going on a little. */
public final class SteppingCommands {
    private final FlowOperations flow;

    private final Printer out;

    public SteppingCommands(FlowOperations flow, Printer out) {
        this.out = out;
        this.flow = flow;
    }

    public List<Command> commands() {
        return List.of(
                step("step", "s", Stepping.INTO, "run to the next line, into calls")
                        .withDetails(
                                "The JDK is passed over, and so is what 'skip' lists. An empty line repeats a step."),
                step("next", "n", Stepping.OVER, "run to the next line, over calls"),
                step("finish", "r", Stepping.OUT, "run until this method returns, and show its value")
                        .withDetails("Leaving a method stops at the next line that starts in a caller."),
                Command.of("skip", "[PATTERN]", "have steps pass through some classes, or list those", this::skip)
                        .withDetails(
                                "Proxies, AOP and reflection are skipped from the start. A step still stops in your own code that a\nskipped class calls, and so does a breakpoint in one.")
                        .withExample("skip org.slf4j.*"));
    }

    private void skip(String pattern) {
        if (pattern.isEmpty()) {
            out.line("Steps pass through the JDK and its reflection, generated proxies and mocks, and:");
            flow.skipped().forEach(it -> out.line("  " + it));
        } else {
            flow.skip(pattern);
            out.line("steps pass through " + pattern);
        }
    }

    private Command step(String name, String shortName, Stepping kind, String summary) {
        return Command.of(name, "", summary, arguments -> flow.step(kind))
                .withShortNames(shortName)
                .withExample(name)
                .repeating();
    }
}
