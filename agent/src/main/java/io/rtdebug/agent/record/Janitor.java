package io.rtdebug.agent.record;

import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.ref.Cleaner;
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.WeakHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A background task that checks, after each garbage collection, whether the record of past events must release the
 * program's objects. The record holds those objects by soft references. The JVM clears soft references when the heap
 * runs out, but not when the memory for direct buffers runs out, nor when the program waits for an object to be collected, so this class handles those cases.
 */
final class Janitor implements Runnable {
    /**
     * The threads' stacks are searched for a thread that waits for direct memory only if more than
     * 1/{@code NOTABLE_PART} of direct memory is in use.
     */
    private static final int NOTABLE_PART = 16;

    /**
     * A program may wait for a reference that the record never sees, such as one in a library's cache. So the objects
     * are released in any case once a test has lasted this many collections, and again each time that number doubles.
     */
    private static final int MANY_COLLECTIONS = 32;

    /** The time between two searches for references is this many times as long as the first of them took. */
    private static final int REST_FACTOR = 20;

    private static final int RENEWAL_MILLIS = 250;

    private final Store store;
    /** Is cleared by the JVM when the heap runs short. */
    private SoftReference<Object> heapSignal = new SoftReference<>(new Object());

    private long nextSearch = System.nanoTime();

    Janitor(Store store) {
        this.store = store;
    }

    @Override
    public void run() {
        ReferenceQueue<Object> queue = new ReferenceQueue<>();
        boolean hasCollected = false;
        while (true) {
            try {
                // Create the reference before the check, so that a collection during the check is not missed. It is
                // renewed now and then, because young collections ignore a reference that has reached the old
                // generation.
                Reference<Object> signal = new WeakReference<>(new Object(), queue);
                if (hasCollected) {
                    checkMemory();
                }
                hasCollected = queue.remove(RENEWAL_MILLIS) != null || signal.refersTo(null);
            } catch (OutOfMemoryError | InterruptedException notOurs) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
            }
        }
    }

    private void checkMemory() {
        store.touchPinned();
        if (heapSignal.get() == null) {
            store.dropIdle();
            heapSignal = new SoftReference<>(new Object());
        }
        if (store.bytes() == 0) {
            return;
        }
        if (isShortOfDirectMemory()) {
            release();
        } else if (!store.hasPausedThread()) {
            releaseIfAwaited();
        }
    }

    /** Releases the objects if the program may be waiting for one of them to be collected. */
    private void releaseIfAwaited() {
        int count = store.collections.incrementAndGet();
        long began = System.nanoTime();
        if (count >= MANY_COLLECTIONS && Integer.bitCount(count) == 1) {
            release();
        } else if (count == 1 || began - nextSearch >= 0) {
            if (recordHasAWatcher()) {
                release();
            }
            nextSearch = began + (System.nanoTime() - began) * REST_FACTOR;
        }
    }

    private void release() {
        store.weakenObjects();
        // The record may have kept an object until it reached the old generation, which young collections leave alone.
        System.gc();
    }

    /** Returns whether recorded code has handled an object that tells it when other objects are collected. */
    private boolean recordHasAWatcher() {
        for (SoftReference<@Nullable Object[]> array : store.objectArrays(Long.MAX_VALUE)) {
            for (int index = 0; index < Held.length(array); index++) {
                Object object = Held.get(array.get(), index);
                if ((object instanceof WeakReference || object instanceof PhantomReference)
                        ? !((Reference<?>) object).refersTo(null)
                        : object instanceof ReferenceQueue
                                || object instanceof WeakHashMap
                                || object instanceof Cleaner) {
                    return true;
                }
            }
        }
        return false;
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
