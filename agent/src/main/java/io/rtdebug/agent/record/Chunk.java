package io.rtdebug.agent.record;

import java.lang.ref.SoftReference;
import org.jspecify.annotations.Nullable;

/** A run of one thread's events. Its arrays are held softly, so the JVM may take either. */
final class Chunk {
    /** A word of events, and a compressed reference beside it. */
    private static final int WORD_BYTES = 12;
    /** Roughly, for each of the objects that a chunk or a call is made of. */
    private static final int FIXED_BYTES = 256;

    final ThreadRecord owner;
    /** The position of its first event. */
    final long first;
    /** The innermost call before its first event; frozen. */
    final @Nullable Call stack;

    final SoftReference<long[]> events;
    final SoftReference<@Nullable Object[]> objects;
    final int capacity;
    final long bytes;
    /** Set once it is full. */
    int size;

    /** @param newCalls how many of the stack's calls no earlier chunk has paid for */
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
        bytes = (long) capacity * WORD_BYTES + (1L + newCalls) * FIXED_BYTES;
    }

    static long wordsIn(long bytes) {
        return bytes / WORD_BYTES;
    }
}
