package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;

/** Decodes the parts of a recorded event, which is packed into a {@code long}. {@link EventLog} has the format. */
final class Events {
    /**
     * A flag in the {@link #number} of an event that records a store to a local variable. The flag is set if the user
     * made the assignment, at a stop or through a breakpoint's action.
     */
    static final int BY_DEBUGGER = 1 << 16;

    private static final int SPARE_MASK = (1 << EventLog.SPARE_BITS) - 1;

    private Events() {}

    static int tag(long event) {
        return (int) (event >>> EventLog.TAG_SHIFT);
    }

    static int number(long event) {
        return (int) (event >>> Integer.SIZE) & EventLog.NUMBER_MASK;
    }

    static int slot(long local) {
        return number(local) & (BY_DEBUGGER - 1);
    }

    static boolean isWrite(int tag) {
        return tag >= EventLog.FIELD && tag <= EventLog.ELEMENT;
    }

    /** Returns whether an event, or a word of one, tells nothing about what recorded code did. */
    static boolean isAside(long event) {
        int tag = tag(event);
        return tag == EventLog.VALUE || (tag >= EventLog.FIELD && (number(event) & EventLog.BY_JDK) != 0);
    }

    /** Returns the raw bits of the old or the new value of the write event at the given index. */
    static long bits(long[] events, int write, boolean isNew) {
        int spare = number(events[write]) >> (isNew ? 0 : EventLog.SPARE_BITS);
        return events[write + (isNew ? 2 : 1)] << EventLog.SPARE_BITS | (spare & SPARE_MASK);
    }

    static long join(int upper, int lower) {
        return (long) upper << Integer.SIZE | Integer.toUnsignedLong(lower);
    }
}
