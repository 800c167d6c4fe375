package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Finds the stack after a chunk's last event. The program's thread does this for each chunk that it fills, so it looks
 * back from the end, past the calls that begin and end in the chunk, for the few events that still count: the last line
 * and stores of each other call.
 */
final class StackAtEnd {
    private StackAtEnd() {}

    /** @param isUneven see {@link EventLog}; the whole chunk is then replayed */
    static @Nullable Call of(Span span, boolean isUneven) {
        Replay replay = new Replay(span);
        if (isUneven) {
            return replay.upTo(span.size).top();
        }
        BitSet kept = thoseThatCount(span.events, span.size);
        for (int index = kept.nextSetBit(0); index >= 0; index = kept.nextSetBit(index + 1)) {
            replay.apply(index);
        }
        return replay.top();
    }

    private static BitSet thoseThatCount(long[] events, int size) {
        BitSet kept = new BitSet(size);
        // A bit for each slot that has had its last store, and the highest for the last line.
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
