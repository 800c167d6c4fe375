package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import io.rtdebug.agent.boot.bridge.Recording;
import io.rtdebug.agent.boot.bridge.StackRoom;
import io.rtdebug.agent.event.ProgramThread;
import io.rtdebug.agent.frame.SlotValues;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.jvm.Interventions;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The recorded events of one thread, kept in blocks called chunks. Only that thread adds events. The {@link Store},
 * which enforces the memory limit, may remove chunks while the store's lock is held.
 */
final class ThreadRecord extends EventLog {
    /**
     * The size of the first chunk, in {@code long}s. It is small because there may be a million threads. Each later
     * chunk is four times as large as the one before, up to the store's maximum.
     */
    private static final int FIRST_WORDS = 64;

    /**
     * How many events are left out after the stack or the heap has run out, since each new try is slow and would fail.
     */
    private static final int REST_EVENTS = 100;

    /** Creating a record must not create a container, since the container would look for the record to log that. */
    private static final Deque<Chunk> NO_CHUNKS = new ArrayDeque<>(0);

    private final Store store;
    private final FieldOffsets offsets;

    // These fields are guarded by the store's lock.
    private Deque<Chunk> chunks = NO_CHUNKS;
    private @Nullable Chunk open;
    private long[] openEvents = CLOSED;
    /** The event array of a dropped chunk. Reusing it avoids most of the garbage that recording would create. */
    private long @Nullable [] spare;

    private Start start;
    /**
     * How many stops the thread is paused at; stops can be nested. While this count is above zero, the store drops this
     * thread's chunks last.
     */
    int pins;
    /** Whether the thread has been at a stop since its newest chunk was opened or reopened. */
    boolean hasBeenPaused;

    private boolean hasGap;
    private int restLeft;
    private boolean hasSeenATest;

    /** The reason why the record has nothing before its first event. */
    enum Start {
        RECORDING,
        TEST,
        LIMIT,
        MEMORY
    }

    ThreadRecord(long threadId, Store store, FieldOffsets offsets, Start start) {
        super(threadId, store.mostSaved());
        this.store = store;
        this.offsets = offsets;
        this.start = start;

        resume();
    }

    boolean isInUse() {
        return pins > 0 || !chunks.isEmpty();
    }

    /** Returns whether the current thread's events are recorded now. Asking leaves no state on the thread. */
    private boolean isWanted() {
        return store.isOn()
                && !(Recording.hasThreadLocals()
                        ? ProgramThread.isCurrentInDebugger()
                        : Daemons.isOurs(Thread.currentThread()));
    }

    @Override
    protected boolean open() {
        if (restLeft > 0) {
            restLeft--;
            return false;
        }
        followsJdk = false;
        boolean isWanted = true;
        try {
            isWanted = isWanted();
            // Only short records take turns. They are the many, and a long one would hold the others up.
            if (isWanted && openEvents.length > FIRST_WORDS * 4) {
                makeRoom();
            } else if (isWanted) {
                store.awaitTurn();
                makeRoom();
                store.endTurn();
            }
            return isWanted;
        } finally {
            followsJdk = isWanted;
        }
    }

    @Override
    protected boolean openForJdk() {
        return !Thread.holdsLock(store) && open();
    }

    @Override
    protected void changedUnseen(Object target) {
        if (store.isOn() && pins > 0) {
            store.changedAtAStop.put(target, Interventions.stamp());
        }
    }

    private void makeRoom() {
        synchronized (store) {
            // What the user has changed at a stop, or by a reload, must lie between two chunks to be placed in time.
            boolean isCurrent =
                    open != null && open.stamp >= (hasBeenPaused ? Interventions.stamp() : Interventions.lastReload());
            hasBeenPaused = false;
            if (isCurrent && !hasGap && size + WRITE_WORDS <= openEvents.length && objects.get() != null) {
                events = openEvents;
                return;
            }
        }
        beginChunk(false);
    }

    /** Suspends recording, because the thread is about to run the debugger's own code, which is not recorded. */
    void close() {
        events = CLOSED;
        followsJdk = false;
    }

    /** Makes the thread's next event reopen its chunk, or begin a new one. Any thread may call this. */
    void interrupt() {
        events = CLOSED;
    }

    /** Follows the JDK's writes, which may come before recorded code logs its next event. */
    void resume() {
        // The JDK's own threads, such as the carriers of virtual threads, must not wait for the store's lock.
        String kind = Thread.currentThread().getClass().getName();
        followsJdk = threadId > 0 && !kind.startsWith("jdk.internal.") && !kind.startsWith("java.lang.ref.");
    }

    /**
     * Returns the chunk that is being written, or null if there is none or if an event could not be recorded in that
     * chunk.
     */
    private @Nullable Span openSpan() {
        synchronized (store) {
            return open == null || hasGap ? null : new Span(open, openEvents, size);
        }
    }

    /** Returns the innermost recorded call that the thread is in, or null if none is known. */
    @Nullable
    Call stack() {
        Span last = openSpan();
        return last == null ? null : StackAtEnd.of(last, hasBadLinks);
    }

    // The stack may overflow at any point, so everything that can fail is done before the first field is changed.
    private void beginChunk(boolean forgetsEarlier) {
        Span last = openSpan();
        Call stack = last == null ? null : StackAtEnd.of(last, hasBadLinks);
        int newCalls = Call.freeze(stack);
        int words = last == null || forgetsEarlier
                ? FIRST_WORDS
                : (int) Math.min(
                        Math.max(FIRST_WORDS, Integer.highestOneBit(last.size + WRITE_WORDS) * 4L),
                        store.largestChunk());
        long[] reused = spare;
        long[] fresh = reused != null && reused.length == words ? reused : new long[words];
        @Nullable Object[] freshObjects = new Object[words];
        StackRoom.requireSome();
        Chunk next = new Chunk(this, last == null ? 0 : last.end(), stack, newCalls, fresh, freshObjects);
        synchronized (store) {
            boolean follows = last != null && last.chunk == open && !forgetsEarlier;
            hasGap = true;
            spare = null;
            if (follows && last != null) {
                last.chunk.size = last.size;
                last.chunk.closedAt = next.openedAt;
            } else if (!chunks.isEmpty()) {
                forgetAll(forgetsEarlier ? Start.TEST : Start.MEMORY);
            }
            Chunk full = open;
            chunks = chunks == NO_CHUNKS ? new ArrayDeque<>(2) : chunks;
            chunks.add(next);
            open = next;
            openEvents = fresh;
            events = CLOSED;
            objects = next.objects;
            first += size;
            gapEnd = -1;
            size = 0;
            hasBadLinks = false;
            opened = 0;
            store.add(next, full);
            hasGap = false;
        }
    }

    void forgetAll(Start why) {
        while (!chunks.isEmpty()) {
            store.remove(chunks.getFirst(), why);
        }
    }

    /** Forgets a chunk that the store has removed. */
    void dropped(Chunk chunk, Start why) {
        chunks.remove(chunk);
        start = why;
        if (chunk == open) {
            events = CLOSED;
            openEvents = CLOSED;
            objects = NO_OBJECTS;
            open = null;
            spare = null;
        } else if (threadId == Recording.threadId() && why == Start.LIMIT) {
            spare = chunk.events.get();
        }
    }

    /** Returns the chunks that lead up to the present without a gap. Called by the record's own thread while paused. */
    Timeline.Contents contents() {
        synchronized (store) {
            Deque<Span> spans = new ArrayDeque<>();
            for (Iterator<Chunk> older = chunks.descendingIterator(); older.hasNext() && !hasGap; ) {
                Chunk chunk = older.next();
                long[] held = chunk.events.get();
                if (held == null) {
                    break;
                }
                spans.push(new Span(chunk, held, chunk == open ? size : chunk.size));
            }
            return new Timeline.Contents(this, List.copyOf(spans), spans.size() < chunks.size() ? Start.MEMORY : start);
        }
    }

    /** Marks the record as having a gap, so that the next event starts a new chunk with an unknown stack. */
    @Override
    protected void lose() {
        hasGap = true;
        restLeft = REST_EVENTS;
        close();
    }

    @Override
    protected int offsetOf(int field, Object owner) {
        return offsets.find(field, owner);
    }

    @Override
    protected void testBegins(boolean isTest) {
        if (isWanted()) {
            store.collections.set(0);
            if (hasSeenATest) {
                close();
                beginChunk(true);
                resume();
            }
            saved = mostSaved;
            hasSeenATest = isTest;
        }
    }

    @Override
    protected void collecting() {
        forgetChanges();
        boolean wasFollowing = followsJdk;
        followsJdk = false;
        try {
            if (isWanted()) {
                store.weakenObjects();
            }
        } catch (OutOfMemoryError full) {
            // The program's request for a collection must not fail because the record needed memory.
        } finally {
            followsJdk = wasFollowing;
        }
    }

    /** Records the value that the user has assigned to a local variable of the innermost call. */
    void assigned(int slot, @Nullable Object value, String descriptor) {
        int number = slot | Events.BY_DEBUGGER;
        if (SlotValues.isReference(descriptor)) {
            Recording.local(value, number);
        } else if (value instanceof Long wide) {
            Recording.local(wide.longValue(), number);
        } else if (value instanceof Double wide) {
            Recording.local(wide.doubleValue(), number);
        } else if (value instanceof Float narrow) {
            Recording.local(narrow.floatValue(), number);
        } else if (value instanceof Integer narrow) {
            Recording.local(narrow.intValue(), number);
        }
    }
}
