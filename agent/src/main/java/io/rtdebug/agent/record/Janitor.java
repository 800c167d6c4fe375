package io.rtdebug.agent.record;

import io.rtdebug.console.model.PrivateAccess;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Looks at the record after each garbage collection. The JVM clears soft references when the heap runs out, but not
 * when the memory of direct buffers does, so that is seen to here.
 */
final class Janitor implements Runnable {
    private final Store store;

    Janitor(Store store) {
        this.store = store;
    }

    @Override
    public void run() {
        ReferenceQueue<Object> queue = new ReferenceQueue<>();
        try {
            while (true) {
                WeakReference<Object> garbage = new WeakReference<>(new Object(), queue);
                queue.remove();
                Reference.reachabilityFence(garbage);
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
            // Its default is the heap's limit, which it does not hold until the first buffer is made.
            if (reserved > (Long) field("MAX_MEMORY") / 2 && reserved != lastReserved && store.bytes() > 0) {
                store.weakenObjects();
                lastReserved = reserved;
                System.gc();
            }
        } catch (ReflectiveOperationException | OutOfMemoryError tryAgainNextTime) {
            // Nothing depends on any one look.
        }
    }

    private long lastReserved;

    private static Object field(String name) throws ReflectiveOperationException {
        return Objects.requireNonNull(
                PrivateAccess.read(Class.forName("java.nio.Bits").getDeclaredField(name), null));
    }
}
