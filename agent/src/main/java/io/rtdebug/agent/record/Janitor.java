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
 * Looks at the record after each garbage collection. The JVM clears soft references when the heap runs out, but not
 * when the memory of direct buffers does, so that is seen to here.
 */
final class Janitor implements Runnable {
    /** With less than one part in so many of direct memory taken, the threads are not looked at. */
    private static final int NOTABLE_PART = 16;

    private final Store store;
    /** A reference is queued only while something holds it. */
    private final List<Object> awaited = new ArrayList<>(1);

    Janitor(Store store) {
        this.store = store;
    }

    @Override
    public void run() {
        ReferenceQueue<Object> queue = new ReferenceQueue<>();
        while (true) {
            try {
                // Before the look, so that no collection is missed meanwhile.
                if (awaited.isEmpty()) {
                    awaited.add(new WeakReference<>(new Object(), queue));
                }
                look();
                awaited.remove(queue.remove());
            } catch (OutOfMemoryError | InterruptedException notOurs) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
            }
        }
    }

    private void look() {
        store.touchPinned();
        if (store.bytes() > 0 && isShortOfDirectMemory()) {
            store.weakenObjects();
            System.gc();
        }
    }

    /** A thread that is asks for one collection, and then waits half a second for buffers to be freed. */
    private static boolean isShortOfDirectMemory() {
        return limits("RESERVED_MEMORY") > limits("MAX_MEMORY") / NOTABLE_PART
                && Thread.getAllStackTraces().values().stream()
                        .flatMap(Arrays::stream)
                        .anyMatch(it -> it.getClassName().equals("java.nio.Bits")
                                && it.getMethodName().equals("reserveMemory"));
    }

    /** Zero on a JDK that keeps them elsewhere. */
    private static long limits(String name) {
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
