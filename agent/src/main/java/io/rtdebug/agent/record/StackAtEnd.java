package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Computes the call stack after the last event of a chunk (a block of one thread's recorded events).
 *
 * <p>The program's own thread does this for each chunk that it fills, so for speed this class avoids replaying every
 * event. It scans the chunk backwards, and skips the calls that both begin and end in the chunk. Of each remaining
 * call, only the last line and the last store to each local variable still affect the stack.
 */
final class StackAtEnd {
    private StackAtEnd() {}

    /**
     * Returns the innermost call after the chunk's last event, or null if there is none.
     *
     * @param hasBadLinks whether some call ended without an event, so that the link from a call's exit event back to
     *     its entry event (see {@link EventLog}) cannot be trusted; this method then replays the whole chunk
     */
    static @Nullable Call of(Span span, boolean hasBadLinks) {
        Replay replay = new Replay(span);
        if (hasBadLinks) {
            return replay.upTo(span.size).top();
        }
        BitSet kept = eventsThatAffectStack(span.events, span.size);
        for (int index = kept.nextSetBit(0); index >= 0; index = kept.nextSetBit(index + 1)) {
            replay.apply(index);
        }
        return replay.top();
    }

    private static BitSet eventsThatAffectStack(long[] events, int size) {
        BitSet kept = new BitSet(size);
        // For the call being scanned, one bit for each local variable slot whose last store has been found. The highest
        // bit is set once the last line is found.
        long seen = 0;
        for (int index = size - 1; index >= 0; index--) {
            long event = events[index];
            int tag = Events.tag(event);
            if (tag >= EventLog.LINE && tag <= EventLog.LOCAL_OBJECT) {
                int slot = Events.slot(event);
                long bit = tag == EventLog.LINE ? Long.MIN_VALUE : slot < Long.SIZE - 1 ? 1L << slot : 0;
                if ((seen & bit) == 0) {
                    kept.set(index);
                    seen |= bit;
                }
            } else if ((tag == EventLog.RETURN || tag == EventLog.THROW) && Events.number(event) > 0) {
                index = Events.number(event) - 1;
            } else if (tag >= EventLog.ENTER && tag <= EventLog.BUILT) {
                kept.set(index);
                seen = 0;
            }
        }
        return kept;
    }
}
