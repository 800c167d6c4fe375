package io.rtdebug.console.command;

import io.rtdebug.console.edit.SourceFrame;
import io.rtdebug.console.model.Arguments;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.operation.CurrentStop;
import io.rtdebug.console.operation.ThreadOperations;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.print.SourceView;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.render.Style;
import io.rtdebug.console.source.SourceRoots;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** The paused thread's frames, and the other threads. */
public final class StackCommands {
    private final CurrentStop current;
    private final ThreadOperations threads;
    private final SourceView view;
    private final Printer out;

    public StackCommands(CurrentStop current, ThreadOperations threads, SourceView view, Printer out) {
        this.current = current;
        this.threads = threads;
        this.view = view;
        this.out = out;
    }

    public List<Command> commands() {
        return List.of(
                Command.of("where", "", "show the stack, innermost frame first", arguments -> where())
                        .withShortNames("T", "bt")
                        .withExample("where"),
                Command.of("up", "[N]", "select a caller's frame", it -> move(count(it)))
                        .withExample("up 2"),
                Command.of("down", "[N]", "select a frame further in", it -> move(-count(it)))
                        .withExample("down"),
                Command.of("frame", "[N]", "select a frame by its number; alone, show the selected one", this::frame)
                        .withDetails("Java, steps and bare line numbers all refer to the selected frame.")
                        .withExample("frame 0")
                        .withCompleter(text -> Completions.ofWords(
                                text,
                                IntStream.range(0, current.frames().size())
                                        .mapToObj(String::valueOf)
                                        .toList())),
                Command.of("threads", "", "list the threads, and which wait at a stop", arguments -> threads())
                        .withDetails("A virtual thread is listed only while it is at a stop.")
                        .withExample("threads"),
                Command.of("thread", "N", "give the console to another thread that waits at a stop", this::thread)
                        .withDetails("N is its number in threads, or its name. This thread stays paused.")
                        .withExample("thread 2")
                        .withCompleter(text -> Completions.ofWords(
                                text,
                                threads.paused().stream()
                                        .map(it -> String.valueOf(it.number()))
                                        .toList())));
    }

    private void where() {
        current.requireFrame();
        IntStream.range(0, current.frames().size()).forEach(this::print);
    }

    private void print(int level) {
        Frame frame = SourceFrame.of(current.frameAt(level));
        boolean selected = level == current.level();
        String line = String.format(
                Locale.ROOT,
                "%s%3d  %s.%s(%s)",
                selected ? "->" : "  ",
                level,
                frame.declaringClass().getName(),
                frame.methodName(),
                Listing.position(frame));
        out.line(selected ? Style.BOLD : SourceRoots.isJdk(frame.declaringClass()) ? Style.FAINT : Style.PLAIN, line);
    }

    private static int count(String arguments) {
        return arguments.isEmpty() ? 1 : Arguments.number(arguments, "a number of frames");
    }

    private void move(int levels) {
        current.move(levels);
        showSelected();
    }

    private void frame(String arguments) {
        current.select(arguments.isEmpty() ? current.level() : Arguments.number(arguments, "a frame's number"));
        showSelected();
    }

    private void showSelected() {
        view.follow(current.frame());
        print(current.level());
        view.showFrame();
    }

    private void threads() {
        for (ThreadOperations.Status status : threads.all()) {
            out.line(String.format(
                    Locale.ROOT,
                    "%s%3d  %-24s %s",
                    status.thread() == Thread.currentThread() ? "->" : "  ",
                    status.number(),
                    Listing.thread(status.thread()),
                    state(status)));
        }
    }

    private String state(ThreadOperations.Status status) {
        Stop stop = status.stop();
        if (stop != null) {
            return (stop == current.stop() ? "stopped at " : "waiting at ")
                    + Listing.position(stop.frames().get(0));
        }
        StackTraceElement frame = status.ownFrame();
        return status.thread().getState()
                + (frame == null ? "" : " in " + frame.getClassName() + "." + frame.getMethodName());
    }

    private void thread(String arguments) {
        if (!threads.switchTo(Arguments.required(arguments, "thread N"))) {
            frame("0");
        }
    }
}
