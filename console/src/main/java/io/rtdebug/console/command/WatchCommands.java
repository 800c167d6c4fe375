package io.rtdebug.console.command;

import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.operation.BreakpointOperations;
import io.rtdebug.console.operation.JavaOperations;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.parse.BreakpointParser;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.print.StopBanner;
import java.util.List;
import java.util.stream.Stream;

/** The commands that follow values, lines and calls: {@code watch}, {@code display} and {@code trace}. */
public final class WatchCommands {
    private final BreakpointOperations breakpoints;
    private final JavaOperations java;
    private final LocationCompleter locations;
    private final StopBanner banner;
    private final Printer out;

    public WatchCommands(
            BreakpointOperations breakpoints,
            JavaOperations java,
            LocationCompleter locations,
            StopBanner banner,
            Printer out) {
        this.breakpoints = breakpoints;
        this.java = java;
        this.locations = locations;
        this.banner = banner;
        this.out = out;
    }

    public List<Command> commands() {
        return List.of(
                Command.of(
                                "watch",
                                "EXPR | field CLASS.NAME [if COND]",
                                "stop when a value has changed, or before a field is written",
                                it -> add(BreakpointSpec.Kind.WATCH, it))
                        .withShortNames("w")
                        .withDetails(
                                "One that names a local lasts as long as this frame. Any other is looked at on every line of your own code.\nWith field, it stops at the line that writes that field of any object, on any thread. $old and $new are the values.")
                        .withExample("watch cart.items.size()")
                        .withCompleter(java::complete),
                Command.of("display", "[EXPR]", "show a value at each stop where it is in scope", this::display)
                        .withExample("display total - paid")
                        .withCompleter(java::complete),
                Command.of("trace", "on|off|EXPR|PATTERN", "print lines or calls as they run", this::trace)
                        .withShortNames("t")
                        .withDetails(
                                "on prints each line of your own code, and EXPR those that evaluating it runs.\nA PATTERN such as Cart.* or com.acme.* prints calls, with arguments and results. off ends all traces.")
                        .withExample("trace Cart.get*")
                        .withCompleter(text -> Completions.ofWords(
                                text,
                                Stream.concat(Stream.of("on", "off"), locations.members(text))
                                        .toList())));
    }

    private void add(BreakpointSpec.Kind kind, String text) {
        out.line(BreakpointCommands.describe(breakpoints.add(BreakpointParser.parse(kind, text, null))));
    }

    private void display(String expression) {
        if (!expression.isEmpty()) {

            add(BreakpointSpec.Kind.DISPLAY, expression);
        }
        banner.showDisplays();
    }

    private void trace(String arguments) throws Exception {

        if (Arguments.required(arguments, "trace on, off, EXPR or PATTERN").equals("off")) {
            breakpoints.list(BreakpointSpec.Kind.TRACE).forEach(it -> breakpoints.delete(it.number()));
            out.line("tracing is off");
        } else if (arguments.equals("on") || (arguments.matches("[\\p{L}\\d_$.*<>]+") && !java.compiles(arguments))) {
            add(BreakpointSpec.Kind.TRACE, arguments);
        } else {
            java.trace(arguments).forEach(out::result);
        }
    }
}
