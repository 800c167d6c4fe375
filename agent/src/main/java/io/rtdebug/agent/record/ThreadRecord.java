package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import io.rtdebug.agent.boot.bridge.Recording;
import io.rtdebug.agent.event.ProgramThread;
import io.rtdebug.agent.frame.SlotValues;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One thread's chunks. Only that thread adds to them; the {@link Store}, under its lock, may take them away. */
final class ThreadRecord extends EventLog {
    /** Small, as there may be a million threads. Each chunk is four times the last, up to the store's largest. */
    private static final int FIRST_WORDS = 64;

    private final Store store;
    private final FieldOffsets offsets;

    // Guarded by the store.
    private final ArrayDeque<Chunk> chunks = new ArrayDeque<>(2);
    private @Nullable Chunk open;
    private long[] openEvents = CLOSED;
    /** An array to use again, which spares the collector most of the record's garbage. */
    private long @Nullable [] spare;

    private Start start = Start.RECORDING;
    /** How many stops its thread is at. Its chunks are then the last to go. */
    int pins;
    /** Whether other threads have lost events that came after it stopped. */
    boolean hasOutlastedOthers;

    private boolean isBroken;
    private boolean hasSeenATest;

    /** Why there is nothing before its first event. */
    enum Start {
        RECORDING,
        TEST,
        LIMIT,
        MEMORY
    }

    ThreadRecord(Store store, FieldOffsets offsets) {
        super(Recording.threadId());
        this.store = store;
        this.offsets = offsets;
    }

    @Override
    protected boolean open() {
        if (!store.isOn() || ProgramThread.current().isInDebugger()) {
            return false;
        }
        synchronized (store) {
            if (open != null && !isBroken && size + WRITE_WORDS <= openEvents.length && objects.get() != null) {
                events = openEvents;
                return true;
            }
        }
        beginChunk(false);
        return true;
    }

    /** Its thread is turning to the debugger's work, which is not recorded. */
    void close() {
        events = CLOSED;
    }

    /** The open chunk; null if there is none that leads up to the present. */
    private @Nullable Span openSpan() {
        synchronized (store) {
            return open == null || isBroken ? null : new Span(open, openEvents, size);
        }
    }

    /** The innermost recorded call of its thread. */
    @Nullable
    Call stack() {
        Span last = openSpan();
        return last == null ? null : StackAtEnd.of(last, isUneven);
    }

    // All that can fail comes before the first change, since the stack may overflow anywhere.
    private void beginChunk(boolean forgetsEarlier) {
        Span last = openSpan();
        Call stack = last == null ? null : StackAtEnd.of(last, isUneven);
        int newCalls = Call.freeze(stack);
        int words = last == null || forgetsEarlier
                ? FIRST_WORDS
                : (int) Math.min(last.events.length * 4L, store.largestChunk());
        long[] reused = spare;
        long[] fresh = reused != null && reused.length == words ? reused : new long[words];
        @Nullable Object[] freshObjects = new Object[words];
        Chunk next = new Chunk(this, last == null ? 0 : last.end(), stack, newCalls, fresh, freshObjects);
        synchronized (store) {
            boolean follows = last != null && last.chunk == open && !forgetsEarlier;
            isBroken = true;
            spare = null;
            if (follows && last != null) {
                last.chunk.size = last.size;
            } else if (!chunks.isEmpty()) {
                forgetAll(forgetsEarlier ? Start.TEST : Start.MEMORY);
            }
            Chunk full = open;
            chunks.add(next);
            open = next;
            openEvents = fresh;
            events = CLOSED;
            objects = next.objects;
            size = 0;
            isUneven = false;
            opened = 0;
            store.add(next, full);
            isBroken = false;
        }
    }

    void forgetAll(Start why) {
        while (!chunks.isEmpty()) {
            store.remove(chunks.getFirst(), why);
        }
    }

    /** The store has given up its oldest chunk. */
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

    /** The chunks that lead up to the present without a gap. For its own thread, at a stop. */
    Timeline.Contents contents() {
        synchronized (store) {
            Deque<Span> spans = new ArrayDeque<>();
            for (Iterator<Chunk> older = chunks.descendingIterator(); older.hasNext() && !isBroken; ) {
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

    /** Has the next event find the stack afresh. */
    @Override
    protected void lose() {
        isBroken = true;
        events = CLOSED;
    }

    @Override
    protected int offsetOf(int field, Object owner) {
        return offsets.find(field, owner);
    }

    @Override
    protected void testBegins(boolean isTest) {
        if (store.isOn() && !ProgramThread.current().isInDebugger()) {
            if (hasSeenATest) {
                close();
                beginChunk(true);
            }
            hasSeenATest = isTest;
        }
    }

    @Override
    protected void collecting() {
        store.weakenObjects();
    }

    /** Notes a local that the user has assigned in the innermost call. */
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
