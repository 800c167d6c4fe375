package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import java.lang.ref.Cleaner;
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.WeakHashMap;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A background task that checks, after each garbage collection, whether the record of past events must release the
 * program's objects. The record holds those objects by soft references. The JVM clears soft references when the heap
 * runs out, but not when the program allocates until an object is collected, so this class handles that case.
 */
final class Janitor implements Runnable {

    /**
     * A program may wait for a reference that the record never sees, such as one in a library's cache. So the objects
     * are released in any case once a test has lasted this many collections, and again each time that number doubles.
     */
    private static final int MANY_COLLECTIONS = 32;

    private static final int RENEWAL_MILLIS = 250;
    private static final long REST_NANOS = 100_000_000;

    private final Store store;
    /** Is cleared by the JVM when the heap runs short. */
    private SoftReference<Object> heapSignal = new SoftReference<>(new Object());

    Janitor(Store store) {
        this.store = store;
    }

    @Override
    public void run() {
        ReferenceQueue<Object> queue = new ReferenceQueue<>();
        boolean hasCollected = false;
        // This links the call that follows a lack of memory, when there would be no memory for linking it.
        LockSupport.parkNanos(0);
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
                LockSupport.parkNanos(REST_NANOS);
            }
        }
    }

    private void checkMemory() {
        store.touchPinned();
        if (heapSignal.get() == null) {
            store.dropIdle();
            heapSignal = new SoftReference<>(new Object());
        }
        if (store.bytes() > 0 && !store.hasPausedThread() && mayBeAwaited(store.collections.incrementAndGet())) {
            store.weakenObjects();
            // The record may have kept an object until it reached the old generation, which young collections leave
            // alone.
            System.gc();
        }
    }

    /**
     * Returns whether the program may be waiting for an object to be collected. It is asked ever more rarely, since
     * releasing the objects costs a full collection, and the past of the objects that die.
     */
    private boolean mayBeAwaited(int collections) {
        return Integer.bitCount(collections) == 1
                && (collections >= MANY_COLLECTIONS || (collections > 1 && recordHasAWatcher()));
    }

    /** Returns whether recorded code has handled an object that tells it when other objects are collected. */
    private boolean recordHasAWatcher() {
        for (Chunk chunk : store.all()) {
            long[] events = chunk.events.get();
            boolean isJdks = false;
            for (int index = 0; events != null && index < Held.length(chunk.objects); index++) {
                // The JDK and libraries keep weak references in containers of their own, which says nothing of the
                // program.
                isJdks = Events.tag(events[index]) == EventLog.VALUE ? isJdks : Events.isAside(events[index]);
                if (!isJdks && isWatcher(chunk.objects, index)) {
                    return true;
                }
            }
            for (Call call = chunk.stack; call != null; call = call.caller) {
                SoftReference<@Nullable Object[]> locals = call.frozenObjects();
                for (int index = 0; locals != null && index < Held.length(locals); index++) {
                    if (isWatcher(locals, index)) {
                        return true;
                    }
                }
            }
        }
        return false;
    }

    private static boolean isWatcher(SoftReference<@Nullable Object[]> objects, int index) {
        Object object = Held.get(objects.get(), index);
        return (object instanceof WeakReference || object instanceof PhantomReference)
                ? !((Reference<?>) object).refersTo(null)
                : object instanceof ReferenceQueue || object instanceof WeakHashMap || object instanceof Cleaner;
    }
}
