package io.rtdebug.console.operation;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.WeakIdentityMap;
import io.rtdebug.console.model.Debuggee;
import io.rtdebug.console.model.Resume;
import io.rtdebug.console.model.Stop;
import io.rtdebug.console.render.FrameLines;
import io.rtdebug.console.render.Listing;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;

/**
 * Lists, pauses and switches between the program's threads. Each thread gets a number that stays the same for as long
 * as the thread lives. A thread is <i>at a stop</i> when the debugger has paused it for the console, and <i>held</i>
 * when the setting {@code suspend=all} keeps it waiting while another thread is at a stop.
 */
public final class ThreadOperations {
    /**
     * The value of {@link Status#awaited} for a thread that is in {@code Thread.join}. {@link Status#holder} is then
     * the thread that is being joined.
     */
    public static final String END_OF = "the end of";

    private final Debuggee debuggee;
    private final CurrentStop current;
    private final WeakIdentityMap<Thread, Integer> numbers = new WeakIdentityMap<>();
    private final Map<String, String> fileNames = new HashMap<>();
    private int lastNumber;

    /**
     * A snapshot of one thread's state.
     *
     * @param stop the stop that the thread is paused at, or null
     * @param stack the stack trace, innermost frame first; empty if the thread is at a stop
     * @param heldAt where {@code suspend=all} is holding the thread, or null
     * @param awaited describes the lock or other object that the thread waits for, if any
     * @param holder the thread that holds the awaited lock, if any
     * @param deadlock the cycle of threads that wait for each other, starting with this thread; empty if it is not in a
     *     cycle
     */
    public record Status(
            int number,
            Thread thread,
            @Nullable Stop stop,
            List<StackTraceElement> stack,
            @Nullable String heldAt,
            @Nullable String awaited,
            @Nullable Thread holder,
            List<Thread> deadlock) {
        /** Returns the innermost frame outside the JDK. */
        public Optional<StackTraceElement> ownFrame() {
            return stack.stream().filter(it -> !FrameLines.isJdk(it)).findFirst();
        }
    }

    public ThreadOperations(Debuggee debuggee, CurrentStop current) {
        this.debuggee = debuggee;
        this.current = current;
    }

    public int number(Thread thread) {
        return numbers.computeIfAbsent(thread, () -> ++lastNumber);
    }

    /**
     * Checks a thread number.
     *
     * @throws Refusal if no thread has ever had that number
     */
    public void requireNumbered(int number) {
        if (number < 1 || number > lastNumber) {
            throw new Refusal("there is no such thread");
        }
    }

    /**
     * Returns the program's threads, and numbers any that are new. Threads at a stop come first, so that they get the
     * low numbers, and virtual threads come last.
     */
    public List<Thread> threads() {
        Set<Thread> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        List<Thread> all = Stream.of(
                        stops().map(Stop::thread), LiveThreads.platform().stream(), LiveThreads.virtual().stream())
                .flatMap(Function.identity())
                .filter(seen::add)
                .toList();
        all.forEach(this::number);
        return all;
    }

    private Stream<Stop> stops() {
        return debuggee.paused().stream().filter(it -> !it.frames().isEmpty());
    }

    /** Returns the stop that a thread is paused at, or null if it is not at a stop. */
    public @Nullable Stop stopOf(Thread thread) {
        return stops().filter(it -> it.thread() == thread).findFirst().orElse(null);
    }

    /** Returns the status of every thread, sorted by thread number. */
    public List<Status> all() {
        List<Thread> threads = threads();
        List<Thread> stopped = stops().map(Stop::thread).toList();
        Predicate<Thread> isAtAStop = thread -> stopped.stream().anyMatch(it -> it == thread)
                || debuggee.threads().placeHeld(thread) != null;
        LockWaits waits = new LockWaits(threads);
        // The threads are not read at one instant, so a cycle counts as a deadlock only if a second reading shows it
        // too.
        LockWaits again =
                threads.stream().allMatch(it -> waits.ringOf(it, isAtAStop).isEmpty()) ? waits : new LockWaits(threads);
        return threads.stream()
                .map(thread -> {
                    LockWaits.Wait wait = isAtAStop.test(thread) ? null : waits.of(thread);
                    List<Thread> ring = waits.ringOf(thread, isAtAStop);
                    boolean lasts = ring.stream().allMatch(it -> Objects.equals(waits.of(it), again.of(it)));
                    Stop stop = stopped.stream().anyMatch(it -> it == thread) ? stopOf(thread) : null;
                    return new Status(
                            number(thread),
                            thread,
                            stop,
                            stop == null ? stackOf(thread) : List.of(),
                            debuggee.threads().placeHeld(thread),
                            wait == null ? null : wait.what(),
                            wait == null ? null : wait.holder(),
                            lasts ? ring : List.of());
                })
                .sorted(Comparator.comparing(Status::number))
                .toList();
    }

    public List<StackTraceElement> stackOf(Thread thread) {
        return LiveThreads.stackOf(thread).stream()
                .map(it -> it.getFileName() == null && it.getLineNumber() > 0 ? withFileName(it) : it)
                .toList();
    }

    /**
     * Fills in the file name from the class file. The JVM gives no file name for a frame whose class was retransformed
     * while the frame was running.
     */
    private StackTraceElement withFileName(StackTraceElement frame) {
        String file = fileNames.computeIfAbsent(
                frame.getClassName(),
                name -> debuggee.classes().loaded().stream()
                        .filter(it -> it.getName().equals(name))
                        .flatMap(it -> Stream.ofNullable(
                                debuggee.classes().bytes(it.getClassLoader(), Type.getInternalName(it))))
                        .flatMap(bytes -> {
                            ClassNode node = new ClassNode();
                            new ClassReader(bytes).accept(node, ClassReader.SKIP_CODE);
                            return Stream.ofNullable(node.sourceFile);
                        })
                        .findFirst()
                        .orElse("Unknown Source"));
        return new StackTraceElement(
                frame.getClassLoaderName(),
                frame.getModuleName(),
                frame.getModuleVersion(),
                frame.getClassName(),
                frame.getMethodName(),
                file,
                frame.getLineNumber());
    }

    /** Returns the threads' names, for tab completion. */
    public List<String> names() {
        return threads().stream().map(Listing::thread).distinct().toList();
    }

    /**
     * Finds the thread that the user means.
     *
     * @param wanted the thread's number or name
     */
    public Thread find(String wanted) {
        List<Thread> threads = threads();
        List<Thread> numbered = threads.stream()
                .filter(it -> wanted.equals(String.valueOf(number(it))))
                .toList();
        List<Thread> named = numbered.isEmpty()
                ? threads.stream()
                        .filter(it -> wanted.equals(Listing.thread(it)))
                        .toList()
                : numbered;
        List<Thread> stopped = named.stream().filter(it -> stopOf(it) != null).toList();
        if (named.isEmpty()) {
            throw new Refusal("there is no thread " + wanted + "; 'threads' lists them");
        }
        if (named.size() > 1 && stopped.isEmpty()) {
            throw new Refusal(named.size() + " threads are called " + wanted + "; give its number in 'threads'");
        }
        return (stopped.isEmpty() ? named : stopped).get(0);
    }

    /**
     * Switches the console to the thread with the given number or name, which must be at a stop or held. Returns false
     * if the console is at that thread already.
     */
    public boolean switchTo(String wanted) {
        Thread thread = find(wanted);
        if (stopOf(thread) == null && debuggee.threads().placeHeld(thread) == null) {
            throw new Refusal("thread " + wanted + " is not waiting at a stop; 'pause " + wanted + "' stops it");
        }
        return thread != Thread.currentThread() && pause(thread);
    }

    /**
     * Pauses a thread at its next line of the user's code, and switches the console to that thread. Returns false if
     * the thread has not reached such a line yet.
     *
     * @param thread null for whichever thread reaches such a line first
     */
    public boolean pause(@Nullable Thread thread) {
        current.requireOutermost();
        if (thread == Thread.currentThread()) {
            throw new Refusal("thread " + Listing.thread(thread) + " is the one that is stopped here");
        }
        Stop target = thread == null ? null : stopOf(thread);
        target = target != null ? target : debuggee.threads().pause(thread);
        if (target != null) {
            debuggee.switchTo(target);
            current.resume(Resume.SWITCH_THREAD);
        }
        return target != null;
    }

    /** Cancels the pending pause requests, and returns how many there were. */
    public int cancelPauses() {
        return debuggee.threads().cancelPauses();
    }

    /**
     * Returns advice on how to start the JVM so that the given frame's class is instrumented. A thread can be paused
     * only in instrumented code.
     */
    public String howToProbe(StackTraceElement frame) {
        return debuggee.threads().howToProbe(frame.getClassName());
    }
}
