package io.rtdebug.agent.record;

import io.rtdebug.agent.frame.SlotValues;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The recorded events that concern one cell (a field or an array element). A position is the index of an event in its
 * thread's record.
 *
 * @param writes the writes to the cell, oldest first
 * @param handovers the positions at which the object that contains the cell was given to code that may change it unrecorded
 * @param madeAt the position at which that object was created (the cell then held zero), or {@link Call#NEVER} if the
 *     creation was not recorded
 * @param copiedFrom the array whose elements the cell's array was created with, instead of zeros; null if none
 * @param givenAwayAt the position at which the object, an array, was first given to a library, which may have kept it;
 * the greatest long if it never was
 */
record CellHistory(
        String descriptor,
        List<EventIndex.Place> writes,
        List<Long> handovers,
        long madeAt,
        @Nullable Object copiedFrom,
        long givenAwayAt) {
    /** Returns the number of writes before a position. */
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

    /**
     * Returns the old or the new value of a write, or {@link Held#LOST} if the value is an object that has been
     * garbage-collected.
     *
     * @param write an index into the list of writes
     */
    @Nullable
    Object value(int write, boolean isNew) {
        return writes.get(write).span().written(writes.get(write).index(), descriptor, isNew);
    }

    @Nullable
    Object zero() {
        return SlotValues.isReference(descriptor) ? null : SlotValues.fromBits(descriptor, 0);
    }

    /** Returns the position of the last handover between two positions, or {@link Call#NEVER} if there is none. */
    long handedBetween(long after, long before) {
        return lastBetween(handovers, after, before);
    }

    /** Returns the position of the last write before a position, or else of the object's creation, or {@link Call#NEVER}. */
    long knownAt(long position) {
        int count = countBefore(position);
        return count > 0 ? writes.get(count - 1).position() : madeAt < position ? madeAt : Call.NEVER;
    }

    /** Returns the last of some sorted positions that lies between two others, or {@link Call#NEVER} if none does. */
    static long lastBetween(List<Long> positions, long after, long before) {
        int found = Collections.binarySearch(positions, before);
        int last = (found < 0 ? -found - 1 : found) - 1;
        return last >= 0 && positions.get(last) > after ? positions.get(last) : Call.NEVER;
    }
}
