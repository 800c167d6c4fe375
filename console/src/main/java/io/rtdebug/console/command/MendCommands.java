package io.rtdebug.console.command;

import io.rtdebug.console.eval.Thrown;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.model.BreakpointParser;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.render.Style;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.objectweb.asm.Type;

/** Mending the program, and going on without starting over. */
final class MendCommands {
    private final Context context;

    MendCommands(Context context) {
        this.context = context;
    }

    List<Command> commands() {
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
                                : context.completeJava(text)),
                Command.of("reload", "[FILE]", "compile changed source, and swap it in", this::reload)
                        .withDetails(
                                "State and breakpoints stay. Frames that are running keep their old code; retry runs the new.")
                        .withExample("reload")
                        .withCompleter(text -> Completions.ofWords(
                                text, new LocationCompleter(context).files().toList())),
                Command.of(
                                "retry",
                                "",
                                "run the selected frame's method again, in its newest version",
                                arguments -> retry())
                        .withDetails("It gets its original arguments. Side effects are not undone.")
                        .withExample("retry"),
                Command.of("return", "[EXPR]", "leave the selected frame's method now", this::leave)
                        .withDetails("As with Java's return, finally blocks run and monitors are released.")
                        .withExample("return List.of()")
                        .withCompleter(context::completeJava),
                Command.of("throw", "EXPR", "throw an exception from this line", this::raise)
                        .withDetails("To throw inside an evaluation instead, write ;throw.")
                        .withExample("throw new IllegalStateException(\"down\")")
                        .withCompleter(context::completeJava),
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
        BreakpointSpec spec = BreakpointParser.parse(BreakpointSpec.Kind.CATCH, arguments, null);
        Class<?> known = List.of("uncaught", "tests").contains(spec.text())
                ? Throwable.class
                : new ClassNames(context).find(spec.text());
        if (known != null && !Throwable.class.isAssignableFrom(known)) {
            throw new Refusal(known.getName() + " is not an exception; name a subclass of Throwable");
        }

        context.out.line(
                BreakpointCommands.describe(context.debuggee.breakpoints().add(spec, null)));
        if (known == null) {
            context.out.line(
                    Style.FAINT,
                    "  (no such class is in scope here; it will match any exception whose class has that name)");
        }
    }

    private void reload(String name) {
        List<String> files = context.debuggee.reload(
                name.isEmpty()
                        ? null
                        : Path.of(new SourceCommands(context).find(name).name()));
        if (files.isEmpty()) {
            context.out.line("no source file has changed; 'reload FILE' takes one anyway");
            return;
        }
        files.forEach(it -> context.out.line("reloaded " + it));
        context.out.line(
                Style.FAINT,
                "  (running frames keep their old code, and static initialisers do not run again; 'retry' runs this method anew)");
    }

    private void retry() {
        context.requireStop().leave(context.level(), null, true);
        context.out.line(
                "running " + Listing.method(context.requireFrame()) + " again; its side effects so far are not undone");
        context.resume(Resume.CONTINUE);
    }

    private void leave(String arguments) throws Thrown {
        Stop stop = context.requireStop();
        Frame frame = context.requireFrame();
        stop.checkLeave(context.level());
        String expression = arguments.replaceFirst("^;$", "");
        Type result = Type.getReturnType(frame.methodDescriptor());
        if (expression.isEmpty() && result.getSort() != Type.VOID) {
            throw new Refusal(Listing.method(frame) + " returns " + result.getClassName() + "; write return EXPR");
        }
        stop.leave(
                context.level(),
                expression.isEmpty() ? null : context.evaluator.valueForReturn(expression, frame),
                false);
        context.resume(Resume.CONTINUE);
    }

    private void raise(String expression) throws Thrown {
        Stop stop = context.requireStop();
        if (context.level() > 0) {
            throw new Refusal("an exception can be thrown only from the innermost frame; 'frame 0' selects it");
        }
        JavaType type = context.evaluator.type(Arguments.required(expression, "throw EXPR"), context.frame());
        Object value = type instanceof JavaType.Primitive ? type : context.evaluator.value(expression, context.frame());
        if (!(value instanceof Throwable exception)) {
            throw new Refusal(expression + " is " + (value == null ? "null" : "of type " + type.display())
                    + ", not an exception; write, for example, throw new IllegalStateException()");
        }
        // Below the input's own frames there are the console's, which mean nothing to the program.
        if (Arrays.stream(exception.getStackTrace())
                .anyMatch(it -> it.getClassName().contains(Classes.SNIPPET_MARK))) {
            exception.setStackTrace(stop.frames().stream()
                    .map(it -> new StackTraceElement(
                            it.declaringClass().getName(), it.methodName(), it.fileName(), it.line()))
                    .toArray(StackTraceElement[]::new));
        }
        stop.raise(exception);
        context.resume(Resume.CONTINUE);
    }

    private void restart() {
        context.debuggee.restartOnResume(context.settings.changed());
        context.out.line("restarting");
        context.resume(Resume.CONTINUE);
    }
}
