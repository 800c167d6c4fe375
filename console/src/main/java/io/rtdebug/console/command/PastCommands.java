package io.rtdebug.console.command;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Recorder;
import io.rtdebug.console.model.Stepping;
import io.rtdebug.console.operation.JavaOperations;
import io.rtdebug.console.operation.PastOperations;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.print.PastView;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.render.Style;
import java.util.List;
import java.util.stream.Collectors;

/** The reverse-debugging commands, which record execution and move back through the recorded history. */
public final class PastCommands {
    private static final int TRAIL = 10;
    private static final int LONGEST_TRAIL = 10_000;

    private final PastOperations past;
    private final JavaOperations java;
    private final LocationCompleter locations;
    private final PastView view;
    private final Printer out;

    public PastCommands(
            PastOperations past, JavaOperations java, LocationCompleter locations, PastView view, Printer out) {
        this.past = past;
        this.java = java;
        this.locations = locations;
        this.view = view;
        this.out = out;
    }

    public List<Command> commands() {
        return List.of(
                Command.of(
                                "record",
                                "[on|off|PATTERN]",
                                "keep each thread's recent past, to go back through it",
                                this::record)
                        .withDetails(
                                "on is for your own code; a PATTERN such as com.acme.* adds classes from jars. Alone, it tells what is kept.\nCalls that are under way are not recorded. The option record=on starts at the beginning.")
                        .withCompleter(text -> Completions.ofWords(text, List.of("on", "off")))
                        .withExample("record on"),
                back(
                                "reverse-step",
                                Stepping.INTO,
                                "go back to the line that ran before, into calls that have returned")
                        .withShortNames("rs")
                        .withDetails(
                                "Nothing is undone. In the past, step, next, finish and continue move forward through the record.\nA value that the record cannot vouch for has (now) after it."),
                back("reverse-next", Stepping.OVER, "go back a line, over calls")
                        .withShortNames("rn"),
                back("reverse-finish", Stepping.OUT, "go back to the line that called this method"),
                Command.of(
                                "reverse-continue",
                                "[LOCATION [if COND]]",
                                "go back to where a breakpoint would last have stopped, or to a location",
                                goal -> view.show(past.toBreakpoint(true, goal)))
                        .withShortNames("rc")
                        .withCompleter(locations)
                        .withDetails(
                                "A breakpoint, 'watch field' or 'catch' may be set after the fact. With none, it goes to the start of the record.\nA location leaves no breakpoint. A condition that throws or cannot be decided stops, with a note.")
                        .withExample("reverse-continue")
                        .repeating(),
                Command.of(
                                "origin",
                                "EXPR",
                                "go back to the line that last wrote or changed a value",
                                path -> view.show(past.origin(Arguments.required(path, "origin EXPR")), path))
                        .withDetails(
                                "EXPR is a variable, a field, an element, or any Java that only reads, such as prices.get(\"tea\").")
                        .withExample("origin order.total")
                        .withCompleter(java::complete),
                Command.of(
                                "trail",
                                "[N] [PATTERN]",
                                "show the last lines that ran, with their arguments, assignments and results",
                                this::trail)
                        .withDetails(
                                "With a PATTERN such as Cart or com.acme.*, it shows only the lines of those classes.")
                        .withCompleter(text -> Completions.ofWords(
                                text,
                                locations
                                        .members(text.substring(text.lastIndexOf(' ') + 1))
                                        .toList()))
                        .withExample("trail 30"),
                Command.of("present", "", "return from the past to the real stop", arguments -> present())
                        .withExample("present"));
    }

    private Command back(String name, Stepping kind, String summary) {
        return Command.of(name, "", summary, arguments -> view.show(past.step(kind, true)))
                .withExample(name)
                .repeating();
    }

    private void record(String classes) {
        if (classes.equals("off")) {
            past.stopRecording();
        } else if (!classes.isEmpty()) {
            past.record(classes);
        }
        PastOperations.Status status = past.status();
        if (status.classes().isEmpty()) {
            out.line("recording is off" + (classes.isEmpty() ? "; 'record on' starts it" : ", and the record is gone"));
            return;
        }
        out.line("recording "
                + status.classes().stream()
                        .map(it -> it.equals(Recorder.OWN_CODE) ? "your own code" : it)
                        .collect(Collectors.joining(", "))
                + "; " + size(status.bytesUsed()) + " of " + size(status.bytesAllowed()) + " used");
        if (!classes.isEmpty()) {
            out.line(
                    Style.FAINT,
                    "  (calls that are under way keep their old code, and are not recorded; 'retry' runs this one anew)");
        }
    }

    private static String size(long bytes) {
        return bytes < 10 << 20 ? (bytes >> 10) + " KB" : (bytes >> 20) + " MB";
    }

    private void trail(String arguments) {
        List<String> words = Arguments.split(arguments);
        boolean hasCount = words.get(0).matches("[-+\\d].*");
        int count = hasCount ? Arguments.number(words.get(0), "a number of lines") : TRAIL;
        String classes = hasCount ? words.get(1) : arguments;
        if (count < 1 || count > LONGEST_TRAIL) {
            throw new Refusal("trail shows from 1 to " + LONGEST_TRAIL + " lines; write, for example, trail 30");
        }
        view.show(past.trail(count, classes.isEmpty() ? null : classes), count);
    }

    private void present() {
        past.toPresent();
        view.showPresent();
    }
}
