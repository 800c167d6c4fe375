package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds the stack after a chunk's last event. The program's thread does this for each chunk that it fills, so it looks
 * back from the end for the few events that still count: the last line and stores of each call that has not ended.
 * Where calls and their ends do not pair up, it replays the whole chunk.
 */
final class StackAtEnd {
    /**
     * By tag and the lowest bit of the number, what an event adds to two counts in one {@code int}: of calls that have
     * ended, and above that of constructors that have come back from the next.
     */
    private static final int[] NESTING = new int[64];

    private static final int UPPER = 1 << Short.SIZE;

    static {
        NESTING[EventLog.RETURN * 2] = 1;
        NESTING[EventLog.THROW * 2] = 1;
        NESTING[EventLog.ENTER * 2] = -1;
        NESTING[EventLog.BUILT * 2 + 1] = UPPER;
        NESTING[EventLog.SUPER * 2] = -UPPER;
    }

    private final long[] events;
    /** The stack to which the kept events are added. */
    private @Nullable Call base;
    /** Last first. */
    private int[] kept = new int[32];

    private int count;
    private int open;

    private StackAtEnd(Span span) {
        events = span.events;
        base = span.chunk.stack;
    }

    /** @param hasOverflow whether there is an {@link EventLog#OVERFLOW} among its events */
    static @Nullable Call of(Span span, boolean hasOverflow) {
        StackAtEnd search = new StackAtEnd(span);
        if (hasOverflow || !search.keepWhatCounts(span.size)) {
            return new Replay(span).upTo(span.size).top();
        }
        Replay replay = new Replay(span, search.base);
        for (int at = search.count - 1; at >= 0; at--) {
            replay.apply(search.kept[at]);
        }
        return replay.top();
    }

    private boolean keepWhatCounts(int size) {
        long storedSlots = 0;
        boolean hasLine = false;
        for (int index = size - 1; index >= 0; index--) {
            int tag = Events.tag(events[index]);
            if (tag == EventLog.LINE) {
                if (!hasLine) {
                    keep(index);
                }
                hasLine = true;
            } else if (tag == EventLog.LOCAL || tag == EventLog.LOCAL_OBJECT) {
                int slot = Events.slot(events[index]);
                if (slot >= Long.SIZE || (storedSlots & 1L << slot) == 0) {
                    keep(index);
                }
                storedSlots |= slot < Long.SIZE ? 1L << slot : 0;
            } else if (tag == EventLog.RETURN || tag == EventLog.THROW) {
                index = entryOf(index);
                if (index < 0) {
                    return dropEnded();
                }
                if (open != 0) {
                    return false;
                }
            } else if (tag >= EventLog.ENTER && tag <= EventLog.BUILT) {
                keep(index);
                storedSlots = 0;
                hasLine = false;
            }
        }
        return true;
    }

    /** Negative if it is in an earlier chunk. Leaves the counts in {@link #open}. */
    private int entryOf(int end) {
        long[] all = events;
        int counts = 0;
        int index = end;
        for (; index >= 0; index--) {
            counts += NESTING[Events.tag(all[index]) << 1 | (Events.number(all[index]) & 1)];
            if ((short) counts == 0) {
                break;
            }
        }
        open = counts;
        return index;
    }

    /** Takes off the base the calls that began before the chunk and have ended in it. */
    private boolean dropEnded() {
        if (open != (short) open) {
            return false;
        }
        for (; open > 0 && base != null && !base.isInSuper; open--) {
            base = base.caller;
        }
        return base == null || !base.isInSuper;
    }

    private void keep(int index) {
        if (count == kept.length) {
            kept = Arrays.copyOf(kept, count * 2);
        }
        kept[count++] = index;
    }
}
