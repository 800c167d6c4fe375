package io.rtdebug.agent.record;

import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * A background task that checks, after each garbage collection, whether the record of past events must release the
 * program's objects. The record holds those objects by soft references. The JVM clears soft references when the heap
 * runs out, but not when the memory for direct buffers runs out, so this class handles that case.
 */
final class Janitor implements Runnable {
    /**
     * The threads' stacks are searched for a thread that waits for direct memory only if more than
     * 1/{@code NOTABLE_PART} of direct memory is in use.
     */
    private static final int NOTABLE_PART = 16;

    private final Store store;
    /**
     * Holds the weak reference that signals the next collection. The reference has to be held, because an unreachable
     * reference is never enqueued.
     */
    private final List<Object> awaited = new ArrayList<>(1);

    Janitor(Store store) {
        this.store = store;
    }

    @Override
    public void run() {
        ReferenceQueue<Object> queue = new ReferenceQueue<>();
        while (true) {
            try {
                // Create the reference before the check, so that a collection during the check is not missed.
                if (awaited.isEmpty()) {
                    awaited.add(new WeakReference<>(new Object(), queue));
                }
                checkMemory();
                awaited.remove(queue.remove());
            } catch (OutOfMemoryError | InterruptedException notOurs) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
            }
        }
    }

    private void checkMemory() {
        store.touchPinned();
        if (store.bytes() > 0 && isShortOfDirectMemory()) {
            store.weakenObjects();
            System.gc();
        }
    }

    /**
     * Returns whether some thread is waiting for direct memory. Such a thread requests one garbage collection, and then
     * waits half a second in {@code Bits.reserveMemory} for buffers to be freed.
     */
    private static boolean isShortOfDirectMemory() {
        return readBitsField("RESERVED_MEMORY") > readBitsField("MAX_MEMORY") / NOTABLE_PART
                && Thread.getAllStackTraces().values().stream()
                        .flatMap(Arrays::stream)
                        .anyMatch(it -> it.getClassName().equals("java.nio.Bits")
                                && it.getMethodName().equals("reserveMemory"));
    }

    /** Returns a static field of {@code java.nio.Bits} as a number of bytes, or zero if this JDK has no such field. */
    private static long readBitsField(String name) {
        try {
            return PrivateAccess.read(Class.forName("java.nio.Bits").getDeclaredField(name), null)
                            instanceof Number bytes
                    ? bytes.longValue()
                    : 0;
        } catch (ReflectiveOperationException otherJdk) {
            return 0;
        }
    }
}
