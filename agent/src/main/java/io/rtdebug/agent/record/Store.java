package io.rtdebug.agent.record;

import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the chunks (blocks of recorded events) of all threads within one memory limit. This object is also the lock for
 * all changes to the set of chunks. A recording thread takes the lock once per chunk, not once per event.
 */
final class Store {
    /**
     * The largest size of a chunk, in {@code long}s. It is well below the size at which the G1 garbage collector treats
     * an array as a humongous object.
     */
    private static final int MOST_WORDS = 1 << 14;

    private static final int LEAST_CHUNKS = 16;
    /**
     * {@link #weakenObjects} creates weak references only for the objects of the newest events, and this is how many
     * {@code long}s of events that covers. A weak reference for every object in a full record would take more memory
     * than the record itself.
     */
    private static final int MOST_WEAKENED = 1 << 18;

    private final long limit;
    /** All chunks, oldest first. */
    private final Set<Chunk> chunks = new LinkedHashSet<>();

    /**
     * The chunks that threads are still writing to. Their event arrays are strongly reachable, unlike those of full
     * chunks, so these chunks must stay a small part of the heap.
     */
    private final Set<Chunk> open = new LinkedHashSet<>();

    private final long openLimit = Runtime.getRuntime().maxMemory() / 32;
    private long openBytes;
    private long bytes;
    private volatile boolean on;

    Store(long limit) {
        this.limit = limit;
    }

    boolean isOn() {
        return on;
    }

    synchronized void turn(boolean wanted) {
        on = wanted;
        while (!on && !chunks.isEmpty()) {
            remove(chunks.iterator().next(), ThreadRecord.Start.RECORDING);
        }
    }

    long largestChunk() {
        return Math.min(MOST_WORDS, Chunk.wordsIn(limit) / LEAST_CHUNKS);
    }

    synchronized long bytes() {
        return bytes;
    }

    /**
     * Adds a thread's new chunk, and drops older chunks if a limit is exceeded.
     *
     * @param full the chunk that the thread was writing to until now, if any
     */
    synchronized void add(Chunk chunk, @Nullable Chunk full) {
        openBytes += chunk.bytes - (open.remove(full) && full != null ? full.bytes : 0);
        open.add(chunk);
        chunks.add(chunk);
        bytes += chunk.bytes;
        while (openBytes > openLimit) {
            Chunk idlest = idlest(chunk);
            if (idlest == null) {
                break;
            }
            idlest.owner.forgetAll(ThreadRecord.Start.MEMORY);
        }
        while (bytes > limit && chunks.size() > 1) {
            remove(nextToDrop(chunk), ThreadRecord.Start.LIMIT);
        }
    }

    // This is a loop and not a stream, because the program's thread may have too little stack left to link a lambda.
    private @Nullable Chunk idlest(Chunk newest) {
        for (Chunk chunk : open) {
            if (chunk.owner.pins == 0 && chunk != newest) {
                return chunk;
            }
        }
        return null;
    }

    /**
     * Returns the chunk to drop next, which is the oldest chunk of a running thread. The chunks of paused threads are
     * spared until they take seven eighths of the limit. Otherwise a busy thread would push out a paused thread's
     * history before the user had typed anything.
     */
    private Chunk nextToDrop(Chunk newest) {
        long pinned = 0;
        for (Chunk chunk : chunks) {
            if (chunk.owner.pins == 0 && chunk != newest) {
                return chunk;
            }
            chunk.owner.othersLostEvents = true;
            pinned += chunk.bytes;
            if (pinned > limit - limit / 8) {
                break;
            }
        }
        return chunks.iterator().next();
    }

    synchronized void remove(Chunk chunk, ThreadRecord.Start why) {
        bytes -= chunks.remove(chunk) ? chunk.bytes : 0;
        openBytes -= open.remove(chunk) ? chunk.bytes : 0;
        chunk.owner.dropped(chunk, why);
    }

    synchronized List<Chunk> all() {
        return new ArrayList<>(chunks);
    }

    /**
     * Reads the soft references to the chunks of paused threads, so that the JVM does not clear them as unused while
     * the user spends a long time at a stop.
     */
    void touchPinned() {
        for (Chunk chunk : all()) {
            if (chunk.owner.pins > 0) {
                touch(chunk.events);
                touch(chunk.objects);
            }
        }
    }

    @SuppressWarnings("ReturnValueIgnored") // Reading a soft reference is what keeps it.
    private static void touch(SoftReference<?> reference) {
        reference.get();
    }

    /**
     * Stops the events recorded so far from keeping the program's objects alive. The newest events then refer to their
     * objects weakly, so such an object can still be shown while something else keeps it alive. Older events no longer
     * refer to their objects at all.
     */
    void weakenObjects() {
        List<Chunk> all = all();
        Set<Call> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        long words = 0;
        for (int at = all.size() - 1; at >= 0; at--) {
            Chunk chunk = all.get(at);
            words += chunk.capacity;
            if (words <= MOST_WEAKENED) {
                Held.weaken(chunk.objects.get());
            } else {
                chunk.objects.clear();
            }
            for (Call call = chunk.stack; call != null && seen.add(call); call = call.caller) {
                Held.weaken(call.objects());
            }
        }
    }
}
