package io.rtdebug.console.command;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Reloaded;
import io.rtdebug.console.model.Rerun;
import io.rtdebug.console.operation.BreakpointOperations;
import io.rtdebug.console.operation.ClassResolver;
import io.rtdebug.console.operation.JavaOperations;
import io.rtdebug.console.operation.MendOperations;
import io.rtdebug.console.parse.BreakpointParser;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.print.Settings;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.render.Style;
import java.util.List;

/** The fix-and-continue commands, such as {@code catch}, {@code reload}, {@code retry} and {@code rerun}. */
public final class MendCommands {
    private final MendOperations mend;
    private final BreakpointOperations breakpoints;
    private final ClassResolver classes;
    private final JavaOperations java;
    private final LocationCompleter locations;
    private final Settings settings;
    private final Printer out;

    public MendCommands(
            MendOperations mend,
            BreakpointOperations breakpoints,
            ClassResolver classes,
            JavaOperations java,
            LocationCompleter locations,
            Settings settings,
            Printer out) {
        this.mend = mend;
        this.breakpoints = breakpoints;
        this.classes = classes;
        this.java = java;
        this.locations = locations;
        this.settings = settings;
        this.out = out;
    }

    public List<Command> commands() {
        return List.of(
                Command.of(
                                "catch",
                                "uncaught|tests|CLASS [if COND]",
                                "stop where an exception is thrown",
                                this::addCatch)
                        .withDetails(
                                "CLASS covers its subclasses, even where the program handles them. At such a stop, and in COND, the exception is $ex.")
                        .withExample("catch IllegalStateException if $ex.getMessage().contains(\"closed\")")
                        .withCompleter(text -> text.isEmpty() || "uncaught".startsWith(text)
                                ? Completions.ofWords(text, List.of("uncaught", "tests"))
                                : java.complete(text)),
                Command.of("reload", "[FILE]", "compile changed source, and swap it in", this::reload)
                        .withDetails(
                                "It takes rebuilt class files too. State stays, and breakpoints follow their statements. Frames that are running keep their old code; retry runs the new.")
                        .withExample("reload")
                        .withCompleter(text ->
                                Completions.ofWords(text, locations.files().toList())),
                Command.of(
                                "retry",
                                "",
                                "run the selected frame's method again, in its newest version",
                                arguments -> retry())
                        .withDetails("It gets its original arguments. Side effects are not undone.")
                        .withExample("retry"),
                Command.of("rerun", "[record]", "run the current test again, in its newest version", this::rerun)
                        .withDetails(
                                "It works from any frame, and from the past. Set-up is not run again, and side effects are not undone. With record, you can go back from its next stop.")
                        .withExample("rerun")
                        .withCompleter(text -> Completions.ofWords(text, List.of("record"))),
                Command.of(
                                "return",
                                "[EXPR]",
                                "leave the selected frame's method now",
                                arguments -> mend.leave(arguments.replaceFirst("^;$", "")))
                        .withDetails("As with Java's return, finally blocks run and monitors are released.")
                        .withExample("return List.of()")
                        .withCompleter(java::complete),
                Command.of("throw", "EXPR", "throw an exception from this line", mend::raise)
                        .withDetails("To throw inside an evaluation instead, write ;throw.")
                        .withExample("throw new IllegalStateException(\"down\")")
                        .withCompleter(java::complete),
                Command.of(
                                "restart",
                                "",
                                "start the JVM again, with the same breakpoints and settings",
                                arguments -> restart())
                        .withShortNames("R")
                        .withDetails("It runs the class files on disk, so build first to keep what reload has changed.")
                        .withExample("restart"));
    }

    private void addCatch(String arguments) {
        BreakpointOperations.AddedCatch added =
                breakpoints.addCatch(BreakpointParser.parse(BreakpointSpec.Kind.CATCH, arguments, null));
        out.line(BreakpointCommands.describe(added.entry()));
        if (!added.classIsKnown()) {
            out.line(
                    Style.FAINT,
                    "  (no such class is in scope here; it will match any exception whose class has that name)");
        }
    }

    private void reload(String name) {
        Reloaded outcome = mend.reload(name.isEmpty() ? null : classes.sourceFile(name));
        if (outcome.files().isEmpty()) {
            out.line(
                    "no source file has changed; 'reload FILE' takes one anyway, and a file that is not Java must be built first");
            return;
        }
        outcome.files().forEach(it -> out.line("reloaded " + it));
        outcome.notes().forEach(it -> out.line(Style.FAINT, "  (" + it + ")"));
        outcome.warnings().forEach(it -> out.line(Style.CURRENT, "warning: " + it));
        out.line(
                Style.FAINT,
                "  (objects keep their state, and running frames their old code; "
                        + (mend.canRerun() ? "'rerun' runs the test anew)" : "'retry' runs this method anew)"));
    }

    private void retry() {
        out.line("running " + Listing.method(mend.retry()) + " again; its side effects so far are not undone");
    }

    private void rerun(String arguments) {
        if (!arguments.isEmpty() && !arguments.equals("record")) {
            throw new Refusal(
                    "rerun takes nothing, or the word record; it always runs the test that this thread is in");
        }
        Rerun rerun = mend.rerun(!arguments.isEmpty());
        out.line("running " + Listing.method(rerun.test()) + " again" + (arguments.isEmpty() ? "" : ", recorded")
                + "; its side effects so far are not undone");
        if (!rerun.isAtOnce()) {
            out.line(
                    Style.FAINT,
                    "  (it cannot be left from here, so this call first runs on to its end, and its outcome is dropped)");
        }
    }

    private void restart() {
        mend.restart(settings.changed());
        out.line("restarting");
    }
}
