package io.rtdebug.agent.boot.bridge;

import java.lang.reflect.Array;
import org.jspecify.annotations.Nullable;

/**
 * Logs what is done to an array by code that cannot log each write, such as {@code System.arraycopy}, a sort or a read
 * from a stream. The affected range is copied before, and compared after. The differences are logged as ordinary
 * writes, within the ration of {@link JdkRecording}.
 */
public final class ArrayRecording {
    /** Copying and comparing this many elements uses up one word of the ration, even if none of them changes. */
    private static final int ELEMENTS_IN_A_WORD = 8;

    private ArrayRecording() {}

    /** Stands in for {@code System.arraycopy}, whose five arguments cannot be duplicated on the operand stack. */
    @Hidden
    @ForceInline
    public static void arraycopy(Object source, int from, Object target, int to, int length) {
        changing(target, to, to + length);
        System.arraycopy(source, from, target, to, length);
        changed();
    }

    @ForceInline
    public static void changing(@Nullable Object array) {
        changing(array, 0, Integer.MAX_VALUE);
    }

    @ForceInline
    public static void changingElement(@Nullable Object array, int index) {
        changing(array, index, index + 1);
    }

    /** Notes that some elements are about to be changed. The array counts as handed over until {@link #changed}. */
    @ForceInline
    public static void changing(@Nullable Object array, int from, int to) {
        EventLog log = JdkRecording.following();
        if (log != null && array != null && array.getClass().isArray()) {
            changing(log, array, from, Math.min(to, Array.getLength(array)));
        }
    }

    @DontInline
    private static void changing(EventLog log, Object array, int from, int to) {
        // One method of Arrays often calls another, with the same array.
        if (log.changing == array && log.size == log.changingSince) {
            return;
        }
        log.changing = null;
        log.oldElements = null;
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
        log.changing = array;
        log.oldElements = old;
        log.changingFrom = from;
        log.changingSince = log.size;
    }

    private static boolean fits(EventLog log, int elements) {
        return log.hasRation((long) elements * (EventLog.WRITE_WORDS + 1)) && log.spend(elements / ELEMENTS_IN_A_WORD);
    }

    @ForceInline
    public static void changed() {
        EventLog log = JdkRecording.following();
        if (log != null && log.changing != null) {
            changed(log);
        }
    }

    @DontInline
    private static void changed(EventLog log) {
        Object array = log.changing;
        Object old = log.oldElements;
        log.changing = null;
        log.oldElements = null;
        @Nullable Object[] objects = log.objects.get();
        if (array == null || old == null || objects == null) {
            return;
        }
        boolean ranAlone = log.size == log.changingSince && objects[log.size - 1] == array;
        if (ranAlone) {
            // No moment lies within the change, so the writes say it all, and the handover is taken back.
            objects[--log.size] = null;
            log.jdkEnd = log.size;
        } else {
            // Recorded code, such as a comparator, has run while the array was half changed. A second handover shows
            // that, and a write for every element makes each of them known again afterwards.
            JdkRecording.note(log, EventLog.HANDED, 0, array);
        }
        compare(log, old, array, log.changingFrom, !ranAlone);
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
