package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.JdkRecording;
import io.rtdebug.console.jvm.Interventions;
import java.lang.ref.SoftReference;
import org.jspecify.annotations.Nullable;

/**
 * A block of consecutive recorded events of one thread. One array holds the events, and a parallel array holds the
 * objects that the events refer to. Both arrays are softly referenced, so the garbage collector may clear either.
 */
final class Chunk {
    /**
     * The memory that each array index takes, in bytes: a {@code long} in the event array, and a compressed reference
     * in the object array.
     */
    private static final int WORD_BYTES = 12;
    /**
     * The estimated fixed size in bytes of a chunk. It includes a {@link ThreadRecord}, as the chunk may be its
     * thread's only one.
     */
    private static final int FIXED_BYTES = 512;
    /** The estimated size in bytes of each {@link Call} on the chunk's stack. */
    private static final int CALL_BYTES = 256;

    final ThreadRecord owner;
    /** The position of the chunk's first event, counted from the thread's first event. */
    final long first;
    /** An immutable snapshot of the innermost call just before the chunk's first event. */
    final @Nullable Call stack;

    final SoftReference<long[]> events;
    final SoftReference<@Nullable Object[]> objects;
    final int capacity;
    final long bytes;
    /** The number of array entries in use. It is set only when the chunk is full. */
    int size;

    /** How many times the user had intervened when the chunk was opened; see {@link Interventions}. */
    final long stamp = Interventions.stamp();

    /** How often the JDK had failed to log a write when the chunk was opened. */
    final int failures = JdkRecording.failures;

    final long openedAt = System.nanoTime();

    /** When the thread went on to its next chunk. Until then, it is the same as {@link #openedAt}. */
    long closedAt = openedAt;

    /** @param newCalls how many calls on the stack are not already counted in the size of an earlier chunk */
    Chunk(
            ThreadRecord owner,
            long first,
            @Nullable Call stack,
            int newCalls,
            long[] events,
            @Nullable Object[] objects) {
        this.owner = owner;
        this.first = first;
        this.stack = stack;
        this.events = new SoftReference<>(events);
        this.objects = new SoftReference<>(objects);
        capacity = events.length;
        bytes = (long) capacity * WORD_BYTES + FIXED_BYTES + (long) newCalls * CALL_BYTES;
    }

    static long wordsIn(long bytes) {
        return bytes / WORD_BYTES;
    }
}
