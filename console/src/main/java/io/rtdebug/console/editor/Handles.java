package io.rtdebug.console.editor;

import io.rtdebug.console.error.Refusal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives out handles: the numbers by which the editor names threads, frames, values and sources. A handle's lowest bits
 * identify the JVM. A handle is not reused while the editor could still have it.
 */
final class Handles {
    private static final int MOST = 1 << (Integer.SIZE - 1 - Requests.JVM_BITS);

    private final Map<Integer, Entry> entries = new HashMap<>();
    private final Map<StoppedThread, List<Integer>> byOwner = new HashMap<>();
    private int jvm;
    private int last;

    /**
     * What a handle refers to.
     *
     * @param owner the stopped thread during whose stop the handle is valid; null if the handle is valid for as long as
     *     the editor is connected
     */
    record Entry(Object target, @Nullable StoppedThread owner) {}

    synchronized void setJvm(int number) {
        jvm = number;
    }

    /** Returns the handle for something that already has a number, such as a thread, by adding this JVM's bits. */
    synchronized int of(int number) {
        return number << Requests.JVM_BITS | jvm;
    }

    static int number(int handle) {
        return handle >>> Requests.JVM_BITS;
    }

    synchronized int add(Object target, @Nullable StoppedThread owner) {
        do {
            last = last % (MOST - 1) + 1;
        } while (entries.containsKey(of(last)));
        entries.put(of(last), new Entry(target, owner));
        if (owner != null) {
            byOwner.computeIfAbsent(owner, any -> new ArrayList<>()).add(of(last));
        }
        return of(last);
    }

    /**
     * Returns a handle's entry, or throws a {@link Refusal} if the handle is unknown or of another kind.
     *
     * @param what the name of the kind for the error message, such as "frame"
     */
    synchronized Entry get(int handle, Class<?> kind, String what) {
        Entry entry = entries.get(handle);
        if (entry == null || !kind.isInstance(entry.target())) {
            throw new Refusal("there is no " + what + " " + handle + "; one lasts only until its thread moves");
        }
        return entry;
    }

    /** Drops a stopped thread's handles, and with them the references to the program's objects. */
    synchronized void forget(StoppedThread owner) {
        Stream.ofNullable(byOwner.remove(owner)).flatMap(List::stream).forEach(entries::remove);
    }
}
