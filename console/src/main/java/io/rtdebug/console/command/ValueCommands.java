package io.rtdebug.console.command;

import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Variable;
import io.rtdebug.console.operation.CurrentStop;
import io.rtdebug.console.operation.JavaOperations;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.render.Style;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The commands that show values: {@code locals}, {@code p} and {@code x}. */
public final class ValueCommands {
    private static final Pattern TRAILING_DEPTH = Pattern.compile("(?s)(.*?)\\s*#(\\d{1,9})");

    private final JavaOperations java;
    private final CurrentStop current;
    private final Printer out;

    public ValueCommands(JavaOperations java, CurrentStop current, Printer out) {
        this.java = java;
        this.current = current;
        this.out = out;
    }

    public List<Command> commands() {
        return List.of(
                Command.of(
                                "locals",
                                "[LEVEL] [REGEX]",
                                "show the variables of this frame, or of a caller",
                                this::locals)
                        .withShortNames("y")
                        .withDetails(
                                "LEVEL counts callers from the selected frame. REGEX picks names; !REGEX picks the others.")
                        .withExample("locals 1 total"),
                Command.of("p", "EXPR [#DEPTH]", "dump a value's structure", this::p)
                        .withDetails("Shows fields even where there is a toString. Depth 0 is unlimited.")
                        .withExample("p order #2")
                        .withCompleter(java::complete),
                Command.of("x", "[DEPTH] EXPR", "dump a value's structure, depth first", this::x)
                        .withDetails("The same as p.")
                        .withExample("x 2 order")
                        .withCompleter(java::complete));
    }

    private void locals(String arguments) {
        List<String> words = Arguments.split(arguments);
        boolean hasLevel = Arguments.isNumber(words.get(0));
        Frame frame = current.frameAt(current.level() + (hasLevel ? Integer.parseInt(words.get(0)) : 0));
        Predicate<String> wanted = Arguments.filter(hasLevel ? words.get(1) : arguments);
        List<Variable> variables = java.variables(frame).stream()
                .filter(it -> wanted.test(it.name()))
                .toList();
        out.variables(variables, frame.past());
        if (!frame.hasVariableNames()) {
            out.line(
                    Style.FAINT,
                    "  (these are slots, as no source was found that compiles to this code; compile it with -g for their names)");
        } else if (variables.isEmpty()) {
            out.line("(no variables)");
        }
    }

    private void p(String arguments) throws Thrown {
        Matcher depth = TRAILING_DEPTH.matcher(Arguments.required(arguments, "p EXPR [#DEPTH]"));
        dump(depth.matches() ? depth.group(1) : arguments, depth.matches() ? Integer.valueOf(depth.group(2)) : null);
    }

    private void x(String arguments) throws Thrown {
        List<String> words = Arguments.split(Arguments.required(arguments, "x [DEPTH] EXPR"));
        // In "x 2 * n" the number is part of the expression, and not the depth.
        if (Arguments.isNumber(words.get(0)) && words.get(1).matches("(?s)[\\p{L}\\d_$(\"'].*")) {
            dump(words.get(1), Integer.valueOf(words.get(0)));
        } else {
            p(arguments);
        }
    }

    private void dump(String expression, @Nullable Integer depth) throws Thrown {
        out.dump(java.named(expression), depth);
    }
}
