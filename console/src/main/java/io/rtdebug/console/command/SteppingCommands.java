package io.rtdebug.console.command;

import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Stepping;
import io.rtdebug.console.operation.CurrentStop;
import io.rtdebug.console.operation.FlowOperations;
import io.rtdebug.console.operation.JavaOperations;
import io.rtdebug.console.operation.PastOperations;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.print.PastView;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.render.Style;
import java.util.List;

/** The stepping commands: {@code step}, {@code next}, {@code finish} and {@code skip}. */
public final class SteppingCommands {
    private final FlowOperations flow;

    private final PastOperations past;
    private final PastView view;
    private final JavaOperations java;
    private final CurrentStop current;
    private final Printer out;

    public SteppingCommands(
            FlowOperations flow,
            PastOperations past,
            PastView view,
            JavaOperations java,
            CurrentStop current,
            Printer out) {
        this.past = past;
        this.view = view;
        this.java = java;
        this.current = current;
        this.out = out;
        this.flow = flow;
    }

    public List<Command> commands() {
        return List.of(
                Command.of(
                                "step",
                                "[EXPR]",
                                "run to the next line, into calls; or evaluate, and stop at the first line that it runs",
                                this::stepInto)
                        .withShortNames("s")
                        .withDetails(
                                "The JDK is passed over unless the stop is inside it, and so is what 'skip' lists. An empty line repeats a step.\nWhen EXPR ends, its value is shown, and you are back at this stop.")
                        .withExample("step")
                        .withCompleter(java::complete)
                        .repeating(),
                step("next", "n", Stepping.OVER, "run to the next line, over calls"),
                step("finish", "r", Stepping.OUT, "run until this method returns, and show its value")
                        .withDetails("Leaving a method stops at the next line that starts in a caller."),
                Command.of("skip", "[PATTERN]", "have steps pass through some classes, or list those", this::skip)
                        .withDetails(
                                "Proxies, AOP and reflection are skipped from the start. A step still stops in your own code that a\nskipped class calls, and so does a breakpoint in one.")
                        .withExample("skip org.slf4j.*"));
    }

    private void stepInto(String expression) throws Thrown {
        if (expression.isEmpty()) {
            take(Stepping.INTO);
            return;
        }
        try {
            java.stepInto(expression, out::result);
        } catch (Thrown thrown) {
            out.exception(thrown.exception());
        }
        Frame frame = current.frame();
        if (frame != null) {
            out.line(Style.FAINT, "  (back at " + Listing.position(frame) + " in " + Listing.method(frame) + ")");
        }
    }

    private void take(Stepping kind) {
        if (past.isInThePast()) {
            view.show(past.step(kind, false));
        } else {
            flow.step(kind);
        }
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
        return Command.of(name, "", summary, arguments -> take(kind))
                .withShortNames(shortName)
                .withExample(name)
                .repeating();
    }
}
