package io.rtdebug.agent.record;

import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Every thread's chunks, within one limit. It is the lock for all that concerns them, taken once for each chunk. */
final class Store {
    /** Well below what G1 takes for a humongous object. */
    private static final int MOST_WORDS = 1 << 14;

    private static final int LEAST_CHUNKS = 16;
    /** Making a weak reference for each object of a full record would take more memory than the record. */
    private static final int MOST_WEAKENED = 1 << 18;

    private final long limit;
    /** Oldest first. */
    private final Set<Chunk> chunks = new LinkedHashSet<>();

    /** Those that a thread is writing to, which are not held softly, and so must stay a small part of the heap. */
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

    /** @param full the chunk that it follows, if any */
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
            remove(oldest(chunk), ThreadRecord.Start.LIMIT);
        }
    }

    // Not a stream: the program's thread may have no stack to link a lambda.
    private @Nullable Chunk idlest(Chunk newest) {
        for (Chunk chunk : open) {
            if (chunk.owner.pins == 0 && chunk != newest) {
                return chunk;
            }
        }
        return null;
    }

    /** A busy thread would otherwise wipe out a paused one's past before the user had typed a word. */
    private Chunk oldest(Chunk newest) {
        long pinned = 0;
        for (Chunk chunk : chunks) {
            if (chunk.owner.pins == 0 && chunk != newest) {
                return chunk;
            }
            chunk.owner.hasOutlastedOthers = true;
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

    /** Keeps the JVM from taking what a paused thread has recorded merely because the user has thought for long. */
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

    /** From now on, what has been recorded keeps no object alive. Of the newest events, the others' objects stay known. */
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
