package io.rtdebug.console.operation;

import io.rtdebug.console.model.Daemons;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.model.WeakIdentityMap;
import io.rtdebug.console.render.Listing;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The program's threads, by numbers that stay the same for as long as they live. */
public final class ThreadOperations {
    private final Debuggee debuggee;
    private final CurrentStop current;
    private final WeakIdentityMap<Thread, Integer> numbers = new WeakIdentityMap<>();
    private int lastNumber;

    /**
     * One thread as it stands now.
     *
     * @param stop null unless it is at one
     * @param ownFrame of one that is not at a stop, the innermost frame outside the JDK, if it has any
     */
    public record Status(
            int number,
            Thread thread,
            @Nullable Stop stop,
            @Nullable StackTraceElement ownFrame) {}

    public ThreadOperations(Debuggee debuggee, CurrentStop current) {
        this.debuggee = debuggee;
        this.current = current;
    }

    private int number(Thread thread) {
        return numbers.computeIfAbsent(thread, () -> ++lastNumber);
    }

    /** Those that are at a stop, the one with the console first. */
    public List<Status> paused() {
        return debuggee.paused().stream()
                .filter(it -> !it.frames().isEmpty())
                .map(it -> new Status(number(it.thread()), it.thread(), it, null))
                .toList();
    }

    /** In order of number. A virtual thread is among them only while it is at a stop. */
    public List<Status> all() {
        IdentityHashMap<Thread, Status> all = new IdentityHashMap<>();
        paused().forEach(it -> all.put(it.thread(), it));
        Thread.getAllStackTraces().entrySet().stream()
                .filter(it -> !it.getKey().getName().startsWith(Daemons.NAME_PREFIX))
                .sorted(Comparator.comparing(it -> it.getKey().getName()))
                .forEach(it -> all.putIfAbsent(
                        it.getKey(), new Status(number(it.getKey()), it.getKey(), null, ownFrame(it.getValue()))));
        return all.values().stream()
                .sorted(Comparator.comparing(Status::number))
                .toList();
    }

    private static @Nullable StackTraceElement ownFrame(StackTraceElement[] stack) {
        return Arrays.stream(stack)
                .filter(it -> it.getModuleName() == null || !it.getModuleName().matches("(java|jdk)\\..*"))
                .findFirst()
                .orElse(null);
    }

    /**
     * Gives the console to a thread that waits at a stop. False if it has it already.
     *
     * @param wanted its number or its name
     */
    public boolean switchTo(String wanted) {
        Stop target = paused().stream()
                .filter(it -> wanted.equals(String.valueOf(it.number())) || wanted.equals(Listing.thread(it.thread())))
                .map(Status::stop)
                .findFirst()
                .orElseThrow(
                        () -> new Refusal("thread " + wanted + " is not waiting at a stop; 'threads' shows which are"));
        if (target == current.stop()) {
            return false;
        }
        debuggee.switchTo(target);
        current.resume(Resume.SWITCH_THREAD);
        return true;
    }
}
