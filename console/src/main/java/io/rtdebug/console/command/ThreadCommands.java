package io.rtdebug.console.command;

import io.rtdebug.console.model.Stop;
import io.rtdebug.console.operation.CurrentStop;
import io.rtdebug.console.operation.ThreadOperations;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completer;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.print.Printer;
import io.rtdebug.console.render.FrameLines;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.render.Style;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The commands that list threads and the locks that they wait for, switch to a thread, and pause a thread. */
public final class ThreadCommands {
    /** The {@code threads} command lists this many threads, and beyond those only the ones that are deadlocked. */
    private static final int MOST_LISTED = 500;

    private final ThreadOperations threads;
    private final CurrentStop current;
    private final Printer out;

    public ThreadCommands(ThreadOperations threads, CurrentStop current, Printer out) {
        this.threads = threads;
        this.current = current;
        this.out = out;
    }

    public List<Command> commands() {
        Completer names = text -> Completions.ofWords(text, threads.names());
        return List.of(
                Command.of(
                                "threads",
                                "",
                                "list the threads: their states, the locks that they wait for, and any deadlock",
                                arguments -> list())
                        .withExample("threads"),
                Command.of("thread", "N", "give the console to another thread that waits at a stop", this::switchTo)
                        .withDetails("N is its number in threads, or its name. This thread stays paused.")
                        .withExample("thread 2")
                        .withCompleter(names),
                Command.of(
                                "pause",
                                "[THREAD|off]",
                                "stop a thread at its next line of your code, and give it the console",
                                this::pause)
                        .withDetails(
                                "Alone, it stops the first that comes to one. A thread that is blocked stops when it moves, unless off takes that back.")
                        .withExample("pause worker")
                        .withCompleter(names));
    }

    private void list() {
        List<ThreadOperations.Status> all = threads.all();
        IntStream.range(0, all.size())
                .filter(i -> i < MOST_LISTED || !all.get(i).deadlock().isEmpty())
                .mapToObj(all::get)
                .forEach(status -> out.line(String.format(
                        Locale.ROOT,
                        "%s%3d  %-24s %s",
                        status.thread() == Thread.currentThread() ? "->" : "  ",
                        status.number(),
                        Listing.thread(status.thread()),
                        state(status))));
        if (all.size() > MOST_LISTED) {
            out.line(Style.FAINT, "  (there are " + all.size() + " in all; where and pause take any of them)");
        }
        Set<Thread> told = Collections.newSetFromMap(new IdentityHashMap<>());
        for (ThreadOperations.Status status : all) {
            if (told.addAll(status.deadlock())) {
                out.line(
                        Style.CURRENT,
                        "deadlock: " + Listing.thread(status.thread()) + " waits for "
                                + Stream.concat(status.deadlock().stream().skip(1), Stream.of(status.thread()))
                                        .map(Listing::thread)
                                        .collect(Collectors.joining(", which waits for ")));
            }
        }
    }

    private String state(ThreadOperations.Status status) {
        Stop stop = status.stop();
        if (stop != null) {
            return (stop == current.stop() ? "stopped at " : "waiting at ")
                    + Listing.position(stop.frames().get(0));
        }
        if (status.heldAt() != null) {
            return "held at " + status.heldAt();
        }
        Thread.State state = status.thread().getState();
        return state
                + status.ownFrame().map(it -> " in " + FrameLines.Entry.of(it)).orElse("")
                + (state == Thread.State.RUNNABLE ? "" : awaited(status));
    }

    private static String awaited(ThreadOperations.Status status) {
        Thread holder = status.holder();
        String by = holder == null
                ? ""
                : (ThreadOperations.END_OF.equals(status.awaited()) ? " " : ", held by ") + Listing.thread(holder);
        return status.awaited() == null
                ? ""
                : ", waits for " + status.awaited() + by + (status.deadlock().isEmpty() ? "" : " (deadlock)");
    }

    private void switchTo(String arguments) {
        if (!threads.switchTo(Arguments.required(arguments, "thread N"))) {
            out.line("thread " + Listing.thread(Thread.currentThread()) + " has the console");
        }
    }

    private void pause(String arguments) {
        if (arguments.equals("off") && !threads.names().contains(arguments)) {
            out.line(threads.cancelPauses() > 0 ? "no thread will be paused" : "no thread was going to be paused");
            return;
        }
        Thread thread = arguments.isEmpty() ? null : threads.find(arguments);
        boolean isStuck = threads.all().stream()
                .anyMatch(it -> it.thread() == thread && !it.deadlock().isEmpty());
        if (!isStuck && threads.pause(thread)) {
            return;
        }
        List<ThreadOperations.Status> asked = threads.all().stream()
                .filter(it ->
                        thread == null ? it.stop() == null && it.ownFrame().isPresent() : it.thread() == thread)
                .toList();
        if (thread == null) {
            out.line("No thread has come to a line of your code. The first that does will stop.");
        } else if (asked.isEmpty()) {
            out.line("thread " + Listing.thread(thread) + " has ended");
        }
        asked.stream()
                .limit(MOST_LISTED)
                .forEach(it -> out.line("thread " + Listing.thread(it.thread()) + " " + whyNotPaused(it)));
    }

    private String whyNotPaused(ThreadOperations.Status status) {
        StackTraceElement own = status.ownFrame().orElse(null);
        if (!status.deadlock().isEmpty()) {
            return "cannot be paused, as it will never move: " + state(status);
        }
        if (status.thread().getState() != Thread.State.RUNNABLE) {
            return "is blocked, and stops when it moves: " + state(status);
        }
        if (own == null || status.stack().get(0).isNativeMethod()) {
            return "is in "
                    + (status.stack().isEmpty()
                            ? "the JVM"
                            : FrameLines.Entry.of(status.stack().get(0))) + ", and stops when it comes to your code";
        }
        return "cannot be paused in " + FrameLines.Entry.of(own)
                + ", which is busy in a library, or was entered without probes. It stops if it calls a method of yours; to stop here, "
                + threads.howToProbe(own);
    }
}
