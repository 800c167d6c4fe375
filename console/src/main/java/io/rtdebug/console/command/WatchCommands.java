package io.rtdebug.console.command;

import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.model.BreakpointParser;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Keeping an eye on values, lines and calls. */
final class WatchCommands {
    private final Context context;

    WatchCommands(Context context) {
        this.context = context;
    }

    List<Command> commands() {
        return List.of(
                Command.of("watch", "EXPR", "stop when a value has changed", it -> add(BreakpointSpec.Kind.WATCH, it))
                        .withShortNames("w")
                        .withDetails(
                                "One that names a local lasts as long as this frame. Any other is looked at on every line of your own code.")
                        .withExample("watch cart.items.size()")
                        .withCompleter(context::completeJava),
                Command.of("display", "[EXPR]", "show a value at each stop where it is in scope", this::display)
                        .withExample("display total - paid")
                        .withCompleter(context::completeJava),
                Command.of("trace", "on|off|EXPR|PATTERN", "print lines or calls as they run", this::trace)
                        .withShortNames("t")
                        .withDetails(
                                "on prints each line of your own code, and EXPR those that evaluating it runs.\nA PATTERN such as Cart.* or com.acme.* prints calls, with arguments and results. off ends all traces.")
                        .withExample("trace Cart.get*")
                        .withCompleter(text -> Completions.ofWords(
                                text,
                                Stream.concat(Stream.of("on", "off"), new LocationCompleter(context).members(text))
                                        .toList())));
    }

    private void add(BreakpointSpec.Kind kind, String text) {
        context.out.line(BreakpointCommands.describe(context.debuggee
                .breakpoints()
                .add(BreakpointParser.parse(kind, text, context.frame()), context.frame())));
    }

    private void display(String expression) {
        if (!expression.isEmpty()) {
            context.evaluator.type(expression, context.frame());
            add(BreakpointSpec.Kind.DISPLAY, expression);
        }
        new StopBanner(context).showDisplays();
    }

    private void trace(String arguments) throws Exception {
        Breakpoints breakpoints = context.debuggee.breakpoints();
        if (Arguments.required(arguments, "trace on, off, EXPR or PATTERN").equals("off")) {
            breakpoints.list().stream()
                    .filter(it -> it.spec().kind() == BreakpointSpec.Kind.TRACE)
                    .forEach(it -> breakpoints.delete(it.number()));
            context.out.line("tracing is off");
        } else if (arguments.equals("on")
                || (arguments.matches("[\\p{L}\\d_$.*<>]+") && !context.compiles(arguments))) {
            add(BreakpointSpec.Kind.TRACE, arguments);
        } else {
            List<Evaluator.Result> results = new ArrayList<>();
            context.debuggee
                    .traceLines(() -> {
                        context.evaluator.evaluate(arguments, context.frame(), results::add);
                        return results;
                    })
                    .forEach(context.out::result);
        }
    }
}
