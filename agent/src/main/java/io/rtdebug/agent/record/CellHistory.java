package io.rtdebug.agent.record;

import io.rtdebug.agent.frame.SlotValues;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one thread's record has of one cell.
 *
 * @param writes oldest first
 * @param handovers the positions at which its object was given to the JDK to write to
 * @param madeAt the position at which its object was made, when the cell was zero; or {@link Call#NEVER}
 */
record CellHistory(String descriptor, List<EventIndex.Place> writes, List<Long> handovers, long madeAt) {
    /** The number of writes before a position. */
    int countBefore(long position) {
        int low = 0;
        for (int high = writes.size(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (writes.get(middle).position() < position) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** {@link Held#LOST} if it has been collected. */
    @Nullable
    Object value(int write, boolean isNew) {
        return writes.get(write).span().written(writes.get(write).index(), descriptor, isNew);
    }

    @Nullable
    Object zero() {
        return SlotValues.isReference(descriptor) ? null : SlotValues.fromBits(descriptor, 0);
    }

    /** The last handover between two positions, or {@link Call#NEVER}. */
    long handedBetween(long after, long before) {
        int found = Collections.binarySearch(handovers, before);
        int last = (found < 0 ? -found - 1 : found) - 1;
        return last >= 0 && handovers.get(last) > after ? handovers.get(last) : Call.NEVER;
    }
}
