package io.rtdebug.agent.record;

import io.rtdebug.console.jvm.WeakIdentityMap;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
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

    private static final int JDKS_PART = 8;
    private static final int LEAST_CHUNKS = 16;
    /**
     * {@link #weakenObjects} creates weak references only for the objects of the newest events, and this is how many
     * {@code long}s of events that covers. A weak reference for every object in a full record would take more memory
     * than the record itself.
     */
    private static final int MOST_WEAKENED = 1 << 18;

    /** How many threads keep their records when the heap runs short. */
    private static final int THREADS_SPARED = 64;

    private static final long MOST_SPIN_NANOS = 1_000_000;

    /** How many garbage collections the {@link Janitor} has noticed since the latest test began. */
    final AtomicInteger collections = new AtomicInteger();

    /**
     * The records of the threads that have chunks or are paused, by thread id. Nothing is kept for any other thread,
     * not even a thread-local value, because there may be millions of threads.
     */
    private final Map<Long, ThreadRecord> records = new ConcurrentHashMap<>();
    /** The highest id of a thread whose whole record was dropped to save memory. */
    private volatile long lastForgotten = -1;

    /** One during a turn. An {@code AtomicBoolean} would link a method handle, which needs much stack. */
    private final AtomicInteger turn = new AtomicInteger();

    /**
     * The string builders, and the objects of reflective writes, that have been changed at a stop, each with the stamp
     * of the latest change; see {@link Interventions}.
     */
    final WeakIdentityMap<Object, Long> changedAtAStop = new WeakIdentityMap<>();

    /** The thread whose dropped events are the latest, and the time up to which they reach. */
    private long loser = -1;

    private long lostUntil = System.nanoTime();

    /** The time up to which the dropped events of all other threads reach. */
    private long othersLostUntil = lostUntil;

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
        lastForgotten = on ? lastForgotten : -1;
        while (!on && !chunks.isEmpty()) {
            remove(chunks.iterator().next(), ThreadRecord.Start.RECORDING);
        }
    }

    /** Returns the current thread's record, which is a new one if the store has none. */
    ThreadRecord recordOf(long threadId, FieldOffsets offsets) {
        ThreadRecord known = records.get(threadId);
        if (known != null) {
            return known;
        }
        // The store's own containers ask too, perhaps while the thread's real record is being added. They get nobody's.
        return new ThreadRecord(
                Thread.holdsLock(this) ? -1 : threadId,
                this,
                offsets,
                threadId <= lastForgotten ? ThreadRecord.Start.LIMIT : ThreadRecord.Start.RECORDING);
    }

    /** Keeps a record if it has chunks or its thread is paused, and otherwise lets it go. */
    synchronized void keepIfInUse(ThreadRecord record) {
        if (record.isInUse()) {
            records.putIfAbsent(record.threadId, record);
        } else {
            records.remove(record.threadId, record);
        }
    }

    synchronized boolean hasPausedThread() {
        return records.values().stream().anyMatch(it -> it.pins > 0);
    }

    /**
     * Spins until no other thread is between this method and {@link #endTurn}, or for a millisecond at most. A virtual
     * thread that instead blocks on the store's lock has its stack copied to the heap, with the record's own frames on
     * top, and keeps that larger copy. This is no lock, so a turn that is never ended does no harm.
     */
    void awaitTurn() {
        long began = System.nanoTime();
        while (turn.getAndSet(1) == 1 && System.nanoTime() - began < MOST_SPIN_NANOS) {
            Thread.onSpinWait();
        }
    }

    void endTurn() {
        turn.set(0);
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
        keepIfInUse(chunk.owner);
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

    /** Drops the records of all but the paused and the most recently active threads. */
    synchronized void dropIdle() {
        for (Chunk idlest = idlest(null); idlest != null && open.size() > THREADS_SPARED; idlest = idlest(null)) {
            idlest.owner.forgetAll(ThreadRecord.Start.MEMORY);
        }
    }

    // This is a loop and not a stream, because the program's thread may have too little stack left to link a lambda.
    private @Nullable Chunk idlest(@Nullable Chunk newest) {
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

            pinned += chunk.bytes;
            if (pinned > limit - limit / 8) {
                break;
            }
        }
        return chunks.iterator().next();
    }

    synchronized void remove(Chunk chunk, ThreadRecord.Start why) {
        noteLoss(chunk.owner.threadId, open.contains(chunk) ? System.nanoTime() : chunk.closedAt);
        bytes -= chunks.remove(chunk) ? chunk.bytes : 0;
        openBytes -= open.remove(chunk) ? chunk.bytes : 0;
        chunk.owner.dropped(chunk, why);
        if (!chunk.owner.isInUse()) {
            keepIfInUse(chunk.owner);
            if (why == ThreadRecord.Start.LIMIT || why == ThreadRecord.Start.MEMORY) {
                lastForgotten = Math.max(lastForgotten, chunk.owner.threadId);
            }
        }
    }

    private void noteLoss(long thread, long until) {
        if (thread != loser && until - lostUntil > 0) {
            othersLostUntil = lostUntil;
            loser = thread;
        }
        if (thread == loser) {
            lostUntil = until - lostUntil > 0 ? until : lostUntil;
        } else if (until - othersLostUntil > 0) {
            othersLostUntil = until;
        }
    }

    /** Returns whether a thread other than the given one has lost events from after a time. */
    synchronized boolean haveOthersLostEvents(long thread, long since) {
        return (thread == loser ? othersLostUntil : lostUntil) - since > 0;
    }

    /** Makes every thread look at its chunk again before its next event. */
    void closeAll() {
        records.values().forEach(ThreadRecord::interrupt);
    }

    /** Returns how many words a thread may save up for the JDK's events, which is a part of the limit. */
    int mostSaved() {
        return (int) Math.min(Chunk.wordsIn(limit) / JDKS_PART, Integer.MAX_VALUE / JDKS_PART);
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
        Held.weaken(newestObjects());
    }

    /**
     * Returns the arrays in which the newest chunks and all stacks hold the program's objects, and releases the others.
     */
    private List<SoftReference<@Nullable Object[]>> newestObjects() {

        List<Chunk> all = all();
        List<SoftReference<@Nullable Object[]>> arrays = new ArrayList<>();
        Set<Call> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        long words = 0;
        for (int at = all.size() - 1; at >= 0; at--) {
            Chunk chunk = all.get(at);
            words += chunk.capacity;
            if (words > MOST_WEAKENED) {
                chunk.objects.clear();
            }
            arrays.add(chunk.objects);
            for (Call call = chunk.stack; call != null && seen.add(call); call = call.caller) {
                SoftReference<@Nullable Object[]> locals = call.frozenObjects();
                if (locals != null) {
                    arrays.add(locals);
                }
            }
        }
        return arrays;
    }
}
