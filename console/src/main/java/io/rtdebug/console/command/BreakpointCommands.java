package io.rtdebug.console.command;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.operation.BreakpointOperations;
import io.rtdebug.console.operation.CurrentStop;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.parse.BreakpointParser;
import io.rtdebug.console.parse.LocationParser;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completer;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.print.Printer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The commands that set, list and delete breakpoints. */
public final class BreakpointCommands {
    private final BreakpointOperations breakpoints;
    private final CurrentStop current;
    private final Completer locations;
    private final Printer out;

    public BreakpointCommands(BreakpointOperations breakpoints, CurrentStop current, Completer locations, Printer out) {
        this.breakpoints = breakpoints;
        this.current = current;
        this.locations = locations;
        this.out = out;
    }

    public List<Command> commands() {
        return List.of(
                Command.of(
                                "break",
                                "[LOCATION] [if COND]",
                                "stop at a line, or at a method's entry",
                                arguments -> add(BreakpointSpec.Kind.BREAK, arguments))
                        .withShortNames("b")
                        .withDetails(
                                "LOCATION is File.java:42, com.acme.Cart:42, Cart.total, or a line of this file; the default is this line.\nbreak load CLASS stops when the class is initialised.")
                        .withExample("break Cart.java:17 if items.size() > 3")
                        .withCompleter(locations),
                Command.of(
                                "tbreak",
                                "[LOCATION] [if COND]",
                                "stop there once",
                                arguments -> add(BreakpointSpec.Kind.TBREAK, arguments))
                        .withExample("tbreak Cart.total")
                        .withCompleter(locations),
                Command.of(
                                "action",
                                "LOCATION JAVA",
                                "run Java there each time, without stopping",
                                arguments -> add(BreakpointSpec.Kind.ACTION, arguments))
                        .withShortNames("a")
                        .withExample("action Retry.java:20 delay = 0")
                        .withCompleter(locations),
                Command.of(
                                "log",
                                "LOCATION TEXT [if COND]",
                                "print a line each time, without stopping",
                                arguments -> add(BreakpointSpec.Kind.LOG, arguments))
                        .withDetails(
                                "Each {expr} in TEXT is filled in as String.valueOf would. Write \\{ for a brace and \\if for the word.")
                        .withExample("log Cart.java:30 total={total} for {user.name()}")
                        .withCompleter(locations),
                Command.of("breakpoints", "[KIND]", "list what is set", this::list)
                        .withShortNames("L")
                        .withDetails("KIND is one of " + String.join(", ", kinds()) + ". All share one numbering.")
                        .withExample("breakpoints log")
                        .withCompleter(text -> Completions.ofWords(text, kinds())),
                Command.of("enable", "N", "turn one back on", arguments -> setEnabled(arguments, true))
                        .withExample("enable 2")
                        .withCompleter(text -> Completions.ofWords(text, numbers())),
                Command.of("disable", "N", "turn one off, but keep it", arguments -> setEnabled(arguments, false))
                        .withExample("disable 2")
                        .withCompleter(text -> Completions.ofWords(text, numbers())),
                Command.of("ignore", "N COUNT", "pass over the next hits of one", this::ignore)
                        .withExample("ignore 1 99")
                        .withCompleter(text -> Completions.ofWords(text, numbers())),
                Command.of("delete", "N|LOCATION|KIND|*", "remove what is set", this::delete)
                        .withShortNames("B")
                        .withExample("delete 2")
                        .withCompleter(text -> Completions.ofWords(
                                text,
                                Stream.concat(numbers().stream(), kinds().stream())
                                        .toList())));
    }

    private static List<String> kinds() {
        return Arrays.stream(BreakpointSpec.Kind.values())
                .map(BreakpointSpec.Kind::command)
                .toList();
    }

    private List<String> numbers() {
        return breakpoints.list().stream()
                .map(it -> String.valueOf(it.number()))
                .toList();
    }

    private void add(BreakpointSpec.Kind kind, String arguments) {
        out.line(describe(breakpoints.add(BreakpointParser.parse(kind, arguments, current.frame()))));
    }

    private void setEnabled(String arguments, boolean enabled) {
        show(breakpoints.setEnabled(select(Arguments.required(arguments, "a breakpoint's number")), enabled));
    }

    private void ignore(String arguments) {
        List<String> words = Arguments.split(arguments);
        int number = Arguments.number(words.get(0), "a breakpoint's number");
        show(breakpoints.ignore(number, Arguments.number(words.get(1), "a count of hits")));
    }

    private void show(List<Breakpoints.Entry> entries) {
        entries.forEach(it -> out.line(describe(it)));
    }

    static String describe(Breakpoints.Entry entry) {
        BreakpointSpec spec = entry.spec();
        List<String> remarks = new ArrayList<>();
        if (!entry.bound()) {
            remarks.add("waiting for its class");
        }
        if (!entry.enabled()) {
            remarks.add("disabled");
        }
        if (entry.ignores() > 0) {
            remarks.add("ignores the next " + entry.ignores());
        }
        if (entry.hits() > 0) {
            remarks.add(entry.hits() + (entry.hits() == 1 ? " hit" : " hits"));
        }
        if (entry.failures() > 0) {
            remarks.add((spec.condition() == null ? "failures: " : "failures of its condition: ") + entry.failures());
        }
        return entry.number() + "  "
                + entry.asCommand()
                + (remarks.isEmpty() ? "" : "  (" + String.join("; ", remarks) + ")");
    }

    private static @Nullable String kindNamed(String word) {
        return kinds().stream()
                .filter(it -> word.equals(it)
                        || word.equals(it + "s")
                        || word.equals(it + "es")
                        || word.matches(it + "points?"))
                .findFirst()
                .orElse(null);
    }

    private List<Breakpoints.Entry> ofKind(String word) {
        String kind = kindNamed(word);
        if (kind == null && !word.isEmpty()) {
            throw new Refusal("'" + word + "' is not a kind; the kinds are " + String.join(", ", kinds()));
        }
        return kind == null
                ? breakpoints.list()
                : breakpoints.list(BreakpointSpec.Kind.valueOf(kind.toUpperCase(Locale.ROOT)));
    }

    private void list(String kind) {
        List<Breakpoints.Entry> entries = ofKind(kind);
        show(entries);
        if (entries.isEmpty()) {
            out.line("(none set)");
        }
    }

    private void delete(String arguments) {
        List<Integer> numbers = select(Arguments.required(arguments, "delete N, LOCATION, KIND or *"));
        numbers.forEach(breakpoints::delete);
        out.line(
                numbers.isEmpty()
                        ? "(none set)"
                        : "deleted " + numbers.stream().map(String::valueOf).collect(Collectors.joining(", ")));
    }

    private List<Integer> select(String text) {
        if (text.equals("*") || kindNamed(text) != null) {
            return ofKind(text.equals("*") ? "" : text).stream()
                    .map(Breakpoints.Entry::number)
                    .toList();
        }
        if (text.matches("[\\d\\s,]+")) {
            List<String> words = List.of(text.split("[\\s,]+"));
            words.stream().filter(it -> !numbers().contains(it)).findFirst().ifPresent(missing -> {
                throw new Refusal("there is no breakpoint " + missing + "; 'breakpoints' lists them");
            });
            return words.stream().map(Integer::valueOf).distinct().toList();
        }
        List<Integer> found = breakpoints.at(LocationParser.parse(text, current.frame()));
        if (found.isEmpty()) {
            throw new Refusal("nothing is set at " + text + "; 'breakpoints' lists what is");
        }
        return found;
    }
}
