package io.rtdebug.agent.record;

import io.rtdebug.console.model.PrivateAccess;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Looks at the record after each garbage collection. The JVM clears soft references when the heap runs out, but not
 * when the memory of direct buffers does, so that is seen to here.
 */
final class Janitor implements Runnable {
    private final Store store;
    /** A reference is queued only while something holds it. */
    private final List<Object> awaited = new ArrayList<>(1);

    private long lastReserved;

    Janitor(Store store) {
        this.store = store;
    }

    @Override
    public void run() {
        ReferenceQueue<Object> queue = new ReferenceQueue<>();
        try {
            while (true) {
                awaited.add(new WeakReference<>(new Object(), queue));
                awaited.remove(queue.remove());
                afterCollection();
            }
        } catch (InterruptedException ended) {
            // The record works without it.
        }
    }

    private void afterCollection() {
        try {
            store.touchPinned();
            long reserved = ((AtomicLong) field("RESERVED_MEMORY")).get();
            // A thread that is short of it asks for one collection, and then waits half a second for buffers to be
            // freed.
            if (reserved > (Long) field("MAX_MEMORY") / 2 && reserved != lastReserved && store.bytes() > 0) {
                store.weakenObjects();
                lastReserved = reserved;
                System.gc();
            }
        } catch (ReflectiveOperationException | OutOfMemoryError tryAgainNextTime) {
            // Nothing depends on any one look.
        }
    }

    private static Object field(String name) throws ReflectiveOperationException {
        return Objects.requireNonNull(
                PrivateAccess.read(Class.forName("java.nio.Bits").getDeclaredField(name), null));
    }
}
