package io.rtdebug.agent.frame;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the current thread's frames, with their locals, through the JDK's internal {@code LiveStackFrame}. */
public final class LiveStack {
    private static final int MODE_INTERPRETED = 1;
    private static final StackWalker WALKER;
    private static final Field LOCALS;
    private static final Field MODE;
    private static final Field MONITORS;
    private static final Class<?> PRIMITIVE_SLOT;
    private static final Method SLOT_SIZE;
    private static final Method SLOT_INT;
    private static final Method SLOT_LONG;

    static {
        try {
            Method factory = open(Class.forName("java.lang.LiveStackFrame").getMethod("getStackWalker", Set.class));
            WALKER = (StackWalker) factory.invoke(
                    null,
                    EnumSet.of(StackWalker.Option.RETAIN_CLASS_REFERENCE, StackWalker.Option.SHOW_REFLECT_FRAMES));
            Class<?> info = Class.forName("java.lang.LiveStackFrameInfo");
            LOCALS = open(info.getDeclaredField("locals"));
            MONITORS = open(info.getDeclaredField("monitors"));
            MODE = open(info.getDeclaredField("mode"));
            PRIMITIVE_SLOT = Class.forName("java.lang.LiveStackFrame$PrimitiveSlot");
            SLOT_SIZE = open(PRIMITIVE_SLOT.getMethod("size"));
            SLOT_INT = open(PRIMITIVE_SLOT.getMethod("intValue"));
            SLOT_LONG = open(PRIMITIVE_SLOT.getMethod("longValue"));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("this JVM cannot show live frames", e);
        }
    }

    private LiveStack() {}

    private static <T extends java.lang.reflect.AccessibleObject> T open(T member) {
        member.setAccessible(true);
        return member;
    }

    /** Returns up to {@code limit} frames, innermost first, including the debugger's own frames. */
    public static List<Activation> read(int limit) {
        List<StackWalker.StackFrame> frames =
                WALKER.walk(stack -> stack.limit(limit).toList());
        // StackWalker reports no line for a frame whose class was retransformed while the frame ran, so take the line
        // from a stack trace, which still has it.
        StackTraceElement[] trace = new Throwable().getStackTrace();
        List<Activation> stack = new ArrayList<>();
        for (StackWalker.StackFrame frame : frames) {
            int at = stack.size();
            boolean traced = at < trace.length && trace[at].getMethodName().equals(frame.getMethodName());
            StackTraceElement element = traced ? trace[at] : frame.toStackTraceElement();
            try {
                Object[] slots = (Object[]) LOCALS.get(frame);
                boolean compiled = MODE.getInt(frame) != MODE_INTERPRETED;
                stack.add(new Activation(
                        frame,
                        element.getFileName(),
                        element.getLineNumber(),
                        slots,
                        frame.getLineNumber() >= 0,
                        compiled));
            } catch (IllegalAccessException e) {
                throw new IllegalStateException(e);
            }
        }
        return stack;
    }

    /** Returns the objects whose monitors the current thread holds. */
    public static List<Object> monitors() {
        List<Object> held = new ArrayList<>();
        try {
            for (StackWalker.StackFrame frame : WALKER.walk(Stream::toList)) {
                Arrays.stream((Object[]) MONITORS.get(frame))
                        .filter(Objects::nonNull)
                        .forEach(held::add);
            }
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
        return held;
    }

    static boolean isPrimitive(@Nullable Object slot) {
        return PRIMITIVE_SLOT.isInstance(slot);
    }

    /** Returns the bits of the primitive in a slot, or null if the slot holds no primitive that can be read. */
    static @Nullable Long bits(@Nullable Object[] slots, int slot, boolean wide) {
        // A 64-bit JVM keeps a long or a double in the second of its two slots.
        int index = wide ? slot + 1 : slot;
        if (index >= slots.length || !isPrimitive(slots[index])) {
            return null;
        }
        try {
            if ((Integer) SLOT_SIZE.invoke(slots[index]) == Integer.BYTES) {
                return wide ? null : Long.valueOf((Integer) SLOT_INT.invoke(slots[index]));
            }
            long word = (Long) SLOT_LONG.invoke(slots[index]);
            boolean highHalf = ByteOrder.nativeOrder() == ByteOrder.BIG_ENDIAN;
            return wide ? word : (long) (int) (highHalf ? word >> Integer.SIZE : word);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
