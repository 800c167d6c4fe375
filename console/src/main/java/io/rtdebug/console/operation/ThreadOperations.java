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

/** The program's threads, by numbers that stay the same for as long as they live. */
public final class ThreadOperations {
    /** What a thread waits for that has joined its holder. */
    public static final String END_OF = "the end of";

    private final Debuggee debuggee;
    private final CurrentStop current;
    private final WeakIdentityMap<Thread, Integer> numbers = new WeakIdentityMap<>();
    private final Map<String, String> fileNames = new HashMap<>();
    private int lastNumber;

    /**
     * One thread as it stands now.
     *
     * @param stop null unless it is at one
     * @param stack of one that is not at a stop, innermost first
     * @param heldAt null unless {@code suspend=all} holds it
     * @param awaited the lock or the like that it waits for, if any
     * @param holder who has that, if anyone
     * @param deadlock the ring of threads that wait for each other, from this one on; empty if it is in none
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
        /** The innermost frame outside the JDK. */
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

    /** @throws Refusal unless some thread has had that number */
    public void requireNumbered(int number) {
        if (number < 1 || number > lastNumber) {
            throw new Refusal("there is no such thread");
        }
    }

    /** Those at a stop come first, so that they have the low numbers; the virtual ones come last. */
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

    /** Null if it is at none. */
    public @Nullable Stop stopOf(Thread thread) {
        return stops().filter(it -> it.thread() == thread).findFirst().orElse(null);
    }

    /** In order of number. */
    public List<Status> all() {
        List<Thread> threads = threads();
        List<Thread> stopped = stops().map(Stop::thread).toList();
        Predicate<Thread> isAtAStop = thread -> stopped.stream().anyMatch(it -> it == thread)
                || debuggee.threads().placeHeld(thread) != null;
        LockWaits waits = new LockWaits(threads);
        // The threads are not read at one instant, so a ring counts only if it is there twice.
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

    /** The JVM gives none for a frame whose class was retransformed while it ran. */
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

    /** For TAB. */
    public List<String> names() {
        return threads().stream().map(Listing::thread).distinct().toList();
    }

    /** @param wanted its number or its name */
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

    /** Gives the console to a thread that waits at a stop, or is held. False if it has it already. */
    public boolean switchTo(String wanted) {
        Thread thread = find(wanted);
        if (stopOf(thread) == null && debuggee.threads().placeHeld(thread) == null) {
            throw new Refusal("thread " + wanted + " is not waiting at a stop; 'pause " + wanted + "' stops it");
        }
        return thread != Thread.currentThread() && pause(thread);
    }

    /**
     * Gives the console to a thread, once it has come to a line of the user's code. False if it has not done so yet.
     *
     * @param thread null for whichever comes first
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

    /** Gives the number of requests that there were. */
    public int cancelPauses() {
        return debuggee.threads().cancelPauses();
    }

    /** What would have let a frame stop. */
    public String howToProbe(StackTraceElement frame) {
        return debuggee.threads().howToProbe(frame.getClassName());
    }
}
