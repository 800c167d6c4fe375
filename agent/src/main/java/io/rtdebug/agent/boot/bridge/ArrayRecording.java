package io.rtdebug.agent.boot.bridge;

import java.lang.reflect.Array;
import org.jspecify.annotations.Nullable;

/**
 * Logs what is done to an array by code that cannot log each write, such as {@code System.arraycopy}, a sort or a read
 * from a stream. The affected range is copied before, and compared after. The differences are logged as ordinary
 * writes, within the ration of {@link JdkRecording}.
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
    /** Copying and comparing this many elements uses up one word of the ration, even if none of them changes. */
    private static final int ELEMENTS_IN_A_WORD = 8;

    private ArrayRecording() {}

    /** Stands in for {@code System.arraycopy}, whose five arguments cannot be duplicated on the operand stack. */
    @Hidden
    @ForceInline
    public static void arraycopy(Object source, int from, Object target, int to, int length) {
        changing(target, to, to + length, COPY);
        System.arraycopy(source, from, target, to, length);
        changed(COPY);
    }

    @ForceInline
    public static void changing(@Nullable Object array, int kind) {
        changing(array, 0, Integer.MAX_VALUE, kind);
    }

    @ForceInline
    public static void changingElement(@Nullable Object array, int index, int kind) {
        changing(array, index, index + 1, kind);
    }

    /** Notes that some elements are about to be changed. The array counts as handed over until {@link #changed}. */
    @ForceInline
    public static void changing(@Nullable Object array, int from, int to, int kind) {
        EventLog log = JdkRecording.following();
        if (log != null && array != null && array.getClass().isArray()) {
            changing(log, array, from, Math.min(to, Array.getLength(array)), kind);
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
        if (!fits(log, to - from)) {
            JdkRecording.handed(log, array);
            return;
        }
        JdkRecording.note(log, EventLog.HANDED, 0, array);
        Object old = Array.newInstance(array.getClass().getComponentType(), to - from);
        System.arraycopy(array, from, old, 0, to - from);
        changes[kind] = new ArrayChange(array, old, from, log.size);
    }

    private static boolean fits(EventLog log, int elements) {
        boolean isEnough = log.hasRation((long) elements * (EventLog.WRITE_WORDS + 1));
        log.waste(isEnough ? elements / ELEMENTS_IN_A_WORD : 0);
        return isEnough;
    }

    @ForceInline
    public static void changed(int kind) {
        EventLog log = JdkRecording.following();
        @Nullable ArrayChange[] changes = log == null ? null : log.changes;
        ArrayChange change = changes == null ? null : changes[kind];
        if (log != null && changes != null && change != null) {
            changes[kind] = null;
            changed(log, change);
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
            // No moment lies within the change, so the writes say it all, and the handover is taken back.
            objects[--log.size] = null;
            log.overdraw(-1);
        } else {
            // Recorded code, such as a comparator, has run while the array was half changed. A second handover shows
            // that, and a write for every element makes each of them known again afterwards.
            JdkRecording.note(log, EventLog.HANDED, 0, array);
        }
        compare(log, change.old(), array, change.from(), !ranAlone);
    }

    /** Logs the creation and the contents of an array that the JDK has returned, such as a copy. Ignores any other object. */
    @ForceInline
    public static void returned(@Nullable Object array) {
        EventLog log = JdkRecording.following();
        if (log != null && array != null && array.getClass().isArray()) {
            returned(log, array);
        }
    }

    @DontInline
    private static void returned(EventLog log, Object array) {
        if (fits(log, Array.getLength(array) + 1)) {
            JdkRecording.made(array);
            compare(log, null, array, 0, false);
        }
    }

    /** @param old the former elements from index {@code from} on, or null if all elements were zero */
    private static void compare(EventLog log, @Nullable Object old, Object array, int from, boolean logsAll) {
        for (int at = 0, length = Array.getLength(old == null ? array : old); at < length; at++) {
            if (array instanceof Object[] elements) {
                Object was = old == null ? null : ((Object[]) old)[at];
                if (logsAll || was != elements[from + at]) {
                    JdkRecording.write(log, EventLog.ELEMENT, array, from + at, was, elements[from + at]);
                }
            } else {
                long was = old == null ? 0 : bits(old, at);
                if (logsAll || was != bits(array, from + at)) {
                    JdkRecording.write(log, EventLog.ELEMENT, array, from + at, was, bits(array, from + at));
                }
            }
        }
    }

    private static long bits(Object array, int index) {
        if (array instanceof byte[] bytes) {
            return bytes[index];
        } else if (array instanceof char[] chars) {
            return chars[index];
        } else if (array instanceof int[] ints) {
            return ints[index];
        } else if (array instanceof long[] longs) {
            return longs[index];
        } else if (array instanceof double[] doubles) {
            return Double.doubleToRawLongBits(doubles[index]);
        } else if (array instanceof float[] floats) {
            return Float.floatToRawIntBits(floats[index]);
        }
        return array instanceof short[] shorts ? shorts[index] : ((boolean[]) array)[index] ? 1 : 0;
    }
}
