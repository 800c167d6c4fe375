package io.rtdebug.agent.record;

import io.rtdebug.agent.frame.SlotValues;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Chunk} (a block of recorded events) that is being read. The chunk refers to its event array softly, and the
 * span refers to it strongly, so the array cannot be collected meanwhile.
 */
final class Span {
    final Chunk chunk;
    final long[] events;
    final int size;

    Span(Chunk chunk, long[] events, int size) {
        this.chunk = chunk;
        this.events = events;
        this.size = size;
    }

    long first() {
        return chunk.first;
    }

    long end() {
        return chunk.first + size;
    }

    /**
     * Returns the object that the event at an index refers to, or {@link Held#LOST} if that object has been
     * garbage-collected.
     */
    @Nullable
    Object object(int index) {
        return Held.get(chunk.objects.get(), index);
    }

    /**
     * Returns the old or the new value of the write event at the index {@code write}, or {@link Held#LOST} if the value
     * is an object that has been garbage-collected.
     */
    @Nullable
    Object written(int write, String descriptor, boolean isNew) {
        return SlotValues.isReference(descriptor)
                ? object(write + (isNew ? 2 : 1))
                : SlotValues.fromBits(descriptor, Events.bits(events, write, isNew));
    }
}
