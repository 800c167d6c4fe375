package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;

/** Reads the parts of an event. {@link EventLog} has the format. */
final class Events {
    /** Set in a local's number if the user assigned it, at a stop or with an action. */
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

    /** The bits of the old or the new value of the write at an index. */
    static long bits(long[] events, int write, boolean isNew) {
        int spare = number(events[write]) >> (isNew ? 0 : EventLog.SPARE_BITS);
        return events[write + (isNew ? 2 : 1)] << EventLog.SPARE_BITS | (spare & SPARE_MASK);
    }

    static long join(int upper, int lower) {
        return (long) upper << Integer.SIZE | Integer.toUnsignedLong(lower);
    }
}
