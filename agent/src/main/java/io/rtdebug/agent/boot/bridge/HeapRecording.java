package io.rtdebug.agent.boot.bridge;

import org.jspecify.annotations.Nullable;

/**
 * The methods that the program's instrumented code calls, while its execution is being recorded, just before it writes
 * a field or an array element, to log the old and the new value. A write that is about to fail is not recorded, and
 * throws as it would have. Each method here that is not void returns its first argument, the value being written, to
 * put that value back on the operand stack.
 */
public final class HeapRecording {
    /**
     * The number of low bits in a {@code field} argument that give the field's size: 0 for one byte, 1 for two bytes,
     * and 2 for anything larger. The size is needed because boolean, byte, char and short values are all passed as
     * {@code int}. The higher bits are the field's number, an id that identifies the field.
     */
    public static final int SIZE_BITS = 2;

    public static final int MOST_FIELDS = 1 << 20;
    private static final int PAGE_BITS = 10;
    private static final int SPARE_MASK = (1 << EventLog.SPARE_BITS) - 1;
    /**
     * The offset of each field in its object, indexed by field number and split into pages that are allocated on
     * demand. A field's old value is read by offset, because an inserted {@code getfield} would fail on a null object
     * before the program's own write does, and so change the message of the {@code NullPointerException}.
     */
    @Stable
    private static final int[][] OFFSETS = new int[MOST_FIELDS >> PAGE_BITS][];

    private HeapRecording() {}

    @ForceInline
    private static int offset(int field, @Nullable Object owner) {
        int number = field >>> SIZE_BITS;
        int[] page = OFFSETS[number >>> PAGE_BITS];
        int offset = page == null ? 0 : page[number & ((1 << PAGE_BITS) - 1)];
        return owner == null ? 0 : offset != 0 ? offset : findOffset(number, owner);
    }

    // Threads may race here. If a cached offset is lost that way, it is simply looked up again.
    @DontInline
    private static int findOffset(int number, Object owner) {
        int offset = Recording.log().offsetOf(number, owner);
        if (OFFSETS[number >>> PAGE_BITS] == null) {
            OFFSETS[number >>> PAGE_BITS] = new int[1 << PAGE_BITS];
        }
        OFFSETS[number >>> PAGE_BITS][number & ((1 << PAGE_BITS) - 1)] = offset;
        return offset;
    }

    /** Returns the lowest bits of the old and the new value, which are kept in a write event's number. */
    @ForceInline
    static int spareBits(long old, long now) {
        return ((int) old & SPARE_MASK) << EventLog.SPARE_BITS | ((int) now & SPARE_MASK);
    }

    @DontInline
    private static void write(int tag, Object target, int key, long old, long now) {
        write(
                Recording.event(tag, spareBits(old, now), key),
                target,
                old >>> EventLog.SPARE_BITS,
                null,
                now >>> EventLog.SPARE_BITS,
                null);
    }

    @DontInline
    private static void write(int tag, Object target, int key, @Nullable Object old, @Nullable Object now) {
        write(Recording.event(tag, 0, key), target, 0, old, 0, now);
    }

    @ForceInline
    private static void write(
            long event, Object target, long old, @Nullable Object oldObject, long now, @Nullable Object newObject) {
        do {
            long thread = Recording.threadId();
            EventLog log = Recording.recent(thread);
            long[] events = log.events;
            int at = log.size;
            @Nullable Object[] objects = log.objects.get();
            if (log.threadId == thread && at + 2 < events.length && objects != null) {
                events[at] = event;
                events[at + 1] = old;
                events[at + 2] = now;
                objects[at] = target;
                // Nulls need not be stored: the objects array is never reused, so its entries are null already.
                if (oldObject != null || newObject != null) {
                    objects[at + 1] = oldObject;
                    objects[at + 2] = newObject;
                }
                log.size = at + EventLog.WRITE_WORDS;
                return;
            }
        } while (Recording.reopen());
    }

    public static void field(Object owner, int value, int field) {
        int offset = offset(field, owner);
        if (offset != 0) {
            int size = field & ((1 << SIZE_BITS) - 1);
            Unsafe unsafe = Recording.UNSAFE;
            int old = size == 0
                    ? unsafe.getByte(owner, offset)
                    : size == 1 ? unsafe.getShort(owner, offset) : unsafe.getInt(owner, offset);
            write(EventLog.FIELD, owner, offset, old, value);
        }
    }

    public static void field(Object owner, float value, int field) {
        field(owner, Float.floatToRawIntBits(value), field);
    }

    public static long field(long value, Object owner, int field) {
        int offset = offset(field, owner);
        if (offset != 0) {
            write(EventLog.FIELD, owner, offset, Recording.UNSAFE.getLong(owner, offset), value);
        }
        return value;
    }

    public static double field(double value, Object owner, int field) {
        field(Double.doubleToRawLongBits(value), owner, field);
        return value;
    }

    public static void field(Object owner, @Nullable Object value, int field) {
        int offset = offset(field, owner);
        if (offset != 0) {
            write(EventLog.FIELD, owner, offset, Recording.UNSAFE.getReference(owner, offset), value);
        }
    }

    public static void staticField(int value, int old, String name, int field) {
        write(EventLog.STATIC, name, field >>> SIZE_BITS, old, value);
    }

    public static void staticField(float value, float old, String name, int field) {
        staticField(Float.floatToRawIntBits(value), Float.floatToRawIntBits(old), name, field);
    }

    public static void staticField(long value, long old, String name, int field) {
        write(EventLog.STATIC, name, field >>> SIZE_BITS, old, value);
    }

    public static void staticField(double value, double old, String name, int field) {
        staticField(Double.doubleToRawLongBits(value), Double.doubleToRawLongBits(old), name, field);
    }

    public static void staticField(@Nullable Object value, @Nullable Object old, String name, int field) {
        write(EventLog.STATIC, name, field >>> SIZE_BITS, old, value);
    }

    public static int element(int value, int @Nullable [] array, int index) {
        if (array != null && index >= 0 && index < array.length) {
            write(EventLog.ELEMENT, array, index, array[index], value);
        }
        return value;
    }

    public static long element(long value, long @Nullable [] array, int index) {
        if (array != null && index >= 0 && index < array.length) {
            write(EventLog.ELEMENT, array, index, array[index], value);
        }
        return value;
    }

    public static float element(float value, float @Nullable [] array, int index) {
        if (array != null && index >= 0 && index < array.length) {
            write(
                    EventLog.ELEMENT,
                    array,
                    index,
                    Float.floatToRawIntBits(array[index]),
                    Float.floatToRawIntBits(value));
        }
        return value;
    }

    public static double element(double value, double @Nullable [] array, int index) {
        if (array != null && index >= 0 && index < array.length) {
            write(
                    EventLog.ELEMENT,
                    array,
                    index,
                    Double.doubleToRawLongBits(array[index]),
                    Double.doubleToRawLongBits(value));
        }
        return value;
    }

    public static int element(int value, char @Nullable [] array, int index) {
        if (array != null && index >= 0 && index < array.length) {
            write(EventLog.ELEMENT, array, index, array[index], value);
        }
        return value;
    }

    public static int element(int value, short @Nullable [] array, int index) {
        if (array != null && index >= 0 && index < array.length) {
            write(EventLog.ELEMENT, array, index, array[index], value);
        }
        return value;
    }

    /** Handles both byte and boolean arrays, because the JVM writes to both with the same instruction. */
    public static int element(int value, @Nullable Object array, int index) {
        if (array instanceof byte[] bytes && index >= 0 && index < bytes.length) {
            write(EventLog.ELEMENT, array, index, bytes[index], value);
        } else if (array instanceof boolean[] flags && index >= 0 && index < flags.length) {
            write(EventLog.ELEMENT, array, index, flags[index] ? 1 : 0, value);
        }
        return value;
    }

    public static @Nullable Object element(@Nullable Object value, @Nullable Object @Nullable [] array, int index) {
        if (array != null && canStore(value, array, index)) {
            write(EventLog.ELEMENT, array, index, array[index], value);
        }
        return value;
    }

    @ForceInline
    static boolean canStore(@Nullable Object value, @Nullable Object[] array, int index) {
        return index >= 0
                && index < array.length
                && (value == null || array.getClass().getComponentType().isInstance(value));
    }

    @DontInline
    public static void newArray(Object array) {
        Recording.add(Recording.event(EventLog.MADE, 0, 0), array);
    }

    /**
     * Records the creation of a multidimensional array such as {@code new int[2][3]}, including the creation of the
     * inner arrays and their storing in the outer arrays.
     */
    public static void newArrays(Object array, int dimensions) {
        newArray(array);
        if (dimensions > 1) {
            Object[] rows = (Object[]) array;
            for (int index = 0; index < rows.length; index++) {
                newArrays(rows[index], dimensions - 1);
                write(EventLog.ELEMENT, array, index, null, rows[index]);
            }
        }
    }

    /**
     * Logs that an array is being passed to a method which may not be recorded. Any other object is ignored.
     *
     * @param method the hash code of the method's name
     */
    @ForceInline
    public static void handed(@Nullable Object argument, int method) {
        if (argument != null && argument.getClass().isArray()) {
            handedArray(argument, method);
        }
    }

    @DontInline
    private static void handedArray(Object array, int method) {
        Recording.add(Recording.event(EventLog.HANDED, 0, method), array);
    }

    /** Renews the ration for the JDK's writes in the middle of a line, if a library has just used it up. */
    @DontInline
    public static void endGap() {
        long thread = Recording.threadId();
        EventLog log = Recording.recent(thread);
        if (log.size == log.gapEnd) {
            Recording.add(Recording.event(EventLog.VALUE, 0, 0), null);
        }
    }
}
