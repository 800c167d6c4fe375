package io.rtdebug.console.command;

import io.rtdebug.console.model.Daemons;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.plugin.Command;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.render.Style;
import io.rtdebug.console.source.SourceRoots;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.stream.IntStream;

/** The paused thread's frames, and the other threads. */
final class StackCommands {
    private final Context context;
    private final Map<Thread, Integer> numbers = new WeakHashMap<>();
    private int lastNumber;

    StackCommands(Context context) {
        this.context = context;
    }

    List<Command> commands() {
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
                                IntStream.range(0, context.frames().size())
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
                                context.debuggee.paused().stream()
                                        .map(it -> String.valueOf(number(it.thread())))
                                        .toList())));
    }

    private void where() {
        context.requireFrame();
        IntStream.range(0, context.frames().size()).forEach(this::print);
    }

    private void print(int level) {
        Frame frame = context.frameAt(level);
        boolean selected = level == context.level();
        String line = String.format(
                Locale.ROOT,
                "%s%3d  %s.%s(%s)",
                selected ? "->" : "  ",
                level,
                frame.declaringClass().getName(),
                frame.methodName(),
                Listing.position(frame));
        context.out.line(
                selected ? Style.BOLD : SourceRoots.isJdk(frame.declaringClass()) ? Style.FAINT : Style.PLAIN, line);
    }

    private static int count(String arguments) {
        return arguments.isEmpty() ? 1 : Arguments.number(arguments, "a number of frames");
    }

    private void move(int levels) {
        context.requireFrame();
        int level = (int) Math.max(0, Math.min(context.frames().size() - 1, (long) context.level() + levels));
        if (levels != 0 && level == context.level()) {
            throw new Refusal(
                    "this is the " + (levels > 0 ? "outermost" : "innermost") + " frame; 'where' shows them all");
        }
        select(level);
    }

    private void frame(String arguments) {
        select(arguments.isEmpty() ? context.level() : Arguments.number(arguments, "a frame's number"));
    }

    private void select(int level) {
        context.select(level);
        print(level);
        context.view.showFrame();
    }

    private int number(Thread thread) {
        return numbers.computeIfAbsent(thread, key -> ++lastNumber);
    }

    private void threads() {
        Map<Thread, String> states = new LinkedHashMap<>();
        for (Stop stop : context.debuggee.paused()) {
            stop.frames().stream()
                    .limit(1)
                    .forEach(it -> states.put(
                            stop.thread(),
                            (stop == context.stop() ? "stopped at " : "waiting at ") + Listing.position(it)));
        }
        Thread.getAllStackTraces().entrySet().stream()
                .filter(it -> !it.getKey().getName().startsWith(Daemons.NAME_PREFIX))
                .sorted(Comparator.comparing(it -> it.getKey().getName()))
                .forEach(it -> states.putIfAbsent(it.getKey(), state(it.getKey(), it.getValue())));
        states.keySet().forEach(this::number);
        states.keySet().stream()
                .sorted(Comparator.comparing(this::number))
                .forEach(thread -> context.out.line(String.format(
                        Locale.ROOT,
                        "%s%3d  %-24s %s",
                        thread == Thread.currentThread() ? "->" : "  ",
                        number(thread),
                        Listing.thread(thread),
                        states.get(thread))));
    }

    private static String state(Thread thread, StackTraceElement[] stack) {
        String place = Arrays.stream(stack)
                .filter(it -> it.getModuleName() == null || !it.getModuleName().matches("(java|jdk)\\..*"))
                .findFirst()
                .map(it -> " in " + it.getClassName() + "." + it.getMethodName())
                .orElse("");
        return thread.getState() + place;
    }

    private void thread(String arguments) {
        String wanted = Arguments.required(arguments, "thread N");
        List<Stop> paused = context.debuggee.paused().stream()
                .filter(it -> !it.frames().isEmpty())
                .toList();
        paused.forEach(it -> number(it.thread()));
        Stop target = paused.stream()
                .filter(it -> wanted.equals(String.valueOf(number(it.thread())))
                        || wanted.equals(Listing.thread(it.thread())))
                .findFirst()
                .orElseThrow(
                        () -> new Refusal("thread " + wanted + " is not waiting at a stop; 'threads' shows which are"));
        if (target == context.stop()) {
            select(0);
        } else {
            context.debuggee.switchTo(target);
            context.resume(Resume.SWITCH_THREAD);
        }
    }
}
