package io.rtdebug.console.command;

import io.rtdebug.console.model.Stop;
import io.rtdebug.console.operation.CurrentStop;
import io.rtdebug.console.operation.ThreadOperations;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.print.SourceView;
import io.rtdebug.console.render.FrameLines;
import io.rtdebug.console.render.Listing;
import java.util.List;
import java.util.stream.IntStream;

/** The commands that select a frame of the paused thread, and show the stack of any thread. */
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
                Command.of("where", "[THREAD] [all]", "show a stack, innermost frame first", this::where)
                        .withShortNames("T", "bt")
                        .withDetails(
                                "On a terminal, runs of JDK, proxy and test-runner frames fold to one line, unless you add all.")
                        .withCompleter(text -> Completions.ofWords(text, threads.names()))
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
                                        .toList())));
    }

    private void where(String arguments) {
        String name = arguments.replaceFirst("(^|\\s+)all$", "");
        Thread thread = name.isEmpty() ? Thread.currentThread() : threads.find(name);
        boolean isCurrent = thread == Thread.currentThread();
        if (isCurrent) {
            current.requireFrame();
        }
        Stop stop = threads.stopOf(thread);
        List<FrameLines.Entry> frames = stop != null
                ? (isCurrent ? current.frames() : stop.frames())
                        .stream().map(FrameLines.Entry::of).toList()
                : threads.stackOf(thread).stream().map(FrameLines.Entry::of).toList();
        if (frames.isEmpty()) {
            out.line("(thread " + Listing.thread(thread) + " has no Java frames)");
        }
        FrameLines.lines(frames, isCurrent ? current.level() : -1, name.equals(arguments) && out.isInteractive())
                .forEach(this::print);
    }

    private void print(FrameLines.Line line) {
        out.line(line.style(), line.text());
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
        print(FrameLines.line(FrameLines.Entry.of(current.requireFrame()), current.level(), true));
        view.showFrame();
    }
}
