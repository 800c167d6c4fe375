package io.rtdebug.agent.boot.bridge;

import java.lang.reflect.Array;
import org.jspecify.annotations.Nullable;

/**
 * Logs what is done to an array by code that cannot log each write, such as {@code System.arraycopy}, a sort or a read
 * from a stream. The affected range is copied before and after, and both copies are logged, within the ration of {@link
 * JdkRecording}.
 */
public final class ArrayRecording {
    // The kinds of change. One of each kind can be under way at a time, as when a sort links a lambda, which copies
    // arrays.
    public static final int COPY = 0;
    public static final int FILL = 1;
    public static final int SORT = 2;
    public static final int ATOMIC = 3;
    public static final int TABLE = 4;
    public static final int CALL = 5;

    private ArrayRecording() {}

    /** Stands in for {@code System.arraycopy}, whose five arguments cannot be duplicated on the operand stack. */
    @Hidden
    @ForceInline
    public static void arraycopy(Object source, int from, Object target, int to, int length) {
        changing(target, to, to + length, COPY);
        System.arraycopy(source, from, target, to, length);
        try {
            changed(COPY);
        } catch (StackOverflowError full) {
            JdkRecording.failures++;
        }
    }

    @ForceInline
    public static void changing(@Nullable Object array, int kind) {
        try {
            changing(array, 0, Integer.MAX_VALUE, kind);
        } catch (VirtualMachineError full) {
            JdkRecording.failures++;
        }
    }

    @ForceInline
    public static void changingElement(@Nullable Object array, int index, int kind) {
        try {
            changing(array, index, index + 1, kind);
        } catch (VirtualMachineError full) {
            JdkRecording.failures++;
        }
    }

    /** Notes that some elements are about to be changed. The array counts as handed over until {@link #changed}. */
    @ForceInline
    public static void changing(@Nullable Object array, int from, int to, int kind) {
        try {
            EventLog log = JdkEvents.following();
            if (log != null && array != null && array.getClass().isArray()) {
                changing(log, array, from, Math.min(to, Array.getLength(array)), kind);
            }
        } catch (VirtualMachineError full) {
            JdkRecording.failures++;
        }
    }

    @DontInline
    private static void changing(EventLog log, Object array, int from, int to, int kind) {
        @Nullable ArrayChange[] changes = log.changes != null ? log.changes : new ArrayChange[CALL + 1];
        log.changes = changes;
        ArrayChange outer = changes[kind];
        // One method of Arrays often calls another, with the same array.
        if (outer != null && outer.array() == array && outer.since() == log.size) {
            return;
        }
        changes[kind] = null;

        if (from < 0 || from >= to) {
            return;
        }
        if (!log.hasRation(2 * (EventLog.WRITE_WORDS + wordsFor(array, to - from)))) {
            // A gap in the log stands for any change to an array of objects, so those need no event of their own.
            if (!(array instanceof Object[]) || JdkEvents.mayLog(log, 1)) {
                JdkEvents.handed(log, array);
            }
            return;
        }
        JdkEvents.note(log, EventLog.HANDED, 0, array);
        changes[kind] = new ArrayChange(array, copy(array, from, to - from), from, log.size);
    }

    private static long wordsFor(Object array, long elements) {
        int size = array instanceof byte[]
                ? Byte.BYTES
                : array instanceof char[]
                        ? Character.BYTES
                        : array instanceof long[] || array instanceof double[] ? Long.BYTES : Integer.BYTES;
        return JdkEvents.wordsFor(elements * size);
    }

    private static Object copy(Object array, int from, int length) {
        Object copy = array instanceof Object[]
                ? new Object[length]
                : Array.newInstance(array.getClass().getComponentType(), length);
        System.arraycopy(array, from, copy, 0, length);
        return copy;
    }

    @ForceInline
    public static void changed(int kind) {
        try {
            EventLog log = JdkEvents.following();
            @Nullable ArrayChange[] changes = log == null ? null : log.changes;
            ArrayChange change = changes == null ? null : changes[kind];
            if (log != null && changes != null && change != null) {
                changes[kind] = null;
                changed(log, change);
            }
        } catch (VirtualMachineError full) {
            JdkRecording.failures++;
        }
    }

    @DontInline
    private static void changed(EventLog log, ArrayChange change) {
        Object array = change.array();
        @Nullable Object[] objects = log.objects.get();
        if (objects == null) {
            return;
        }
        boolean ranAlone = log.size == change.since() && log.size > 0 && objects[log.size - 1] == array;

        if (ranAlone) {
            // No moment lies within the change, so the copies say it all, and the handover is taken back.
            objects[--log.size] = null;
            log.ration++;
        } else {
            // Recorded code, such as a comparator, has run while the array was half changed. A second handover shows
            // that.
            JdkEvents.note(log, EventLog.HANDED, 0, array);
        }
        int length = Array.getLength(change.old());
        if (log.hasRation(2 * wordsFor(array, length) + EventLog.WRITE_WORDS)) {
            JdkEvents.writeCopies(
                    log,
                    EventLog.RANGE,
                    array,
                    change.from(),
                    change.old(),
                    copy(array, change.from(), length),
                    2 * wordsFor(array, length));
        } else {
            JdkEvents.handed(log, array);
        }
    }

    /**
     * Logs the creation and the contents of an array that the JDK has returned, such as a copy. Ignores any other
     * object.
     */
    @ForceInline
    public static void returned(@Nullable Object array) {
        try {
            EventLog log = JdkEvents.following();
            if (log != null && array != null && array.getClass().isArray()) {
                returned(log, array);
            }
        } catch (VirtualMachineError full) {
            JdkRecording.failures++;
        }
    }

    @DontInline
    private static void returned(EventLog log, Object array) {
        int length = Array.getLength(array);
        if (length > 0 && log.hasRation(wordsFor(array, length) + EventLog.WRITE_WORDS)) {
            JdkEvents.writeCopies(log, EventLog.RANGE, array, 0, null, copy(array, 0, length), wordsFor(array, length));
        }
    }
}
