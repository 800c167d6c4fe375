package io.rtdebug.agent.boot.bridge;

import org.jspecify.annotations.Nullable;

/**
 * The methods that the JDK's collections, string builders and atomics call, while recording is on, to log their own
 * writes. So a change to a list is recorded whoever makes it: the user's code, a library, a view or an iterator.
 *
 * <p>Every thread logs these writes. Most of them concern objects that the user never sees, so
 * they are rationed: see {@link EventLog#hasRation}. Each method here does nothing if the log is not following the JDK.
 */
public final class JdkRecording {
    /** The kinds of field that {@link #beforeAtomic} can watch. */
    public static final int INT = 0;

    public static final int LONG = 1;
    public static final int REFERENCE = 2;

    /** When the default locale was last set, by {@code System.nanoTime}. */
    public static volatile long localeSetAt = System.nanoTime();

    /**
     * How often logging has run out of stack or heap. The error is not passed on, because the JDK may be halfway
     * through changing a container, and must get to the end of that. A lost count does no harm, as any change of it
     * will do.
     */
    public static int failures;

    private JdkRecording() {}

    /** Stops following the JDK on this thread, or starts again. Returns whether the JDK was being followed. */
    public static boolean follow(boolean isWanted) {
        EventLog log = JdkEvents.log();
        boolean was = log.followsJdk;
        log.followsJdk = isWanted;
        return was;
    }

    /** Logs that an object or array has just been created, and holds only zeros. */
    @ForceInline
    public static void made(Object object) {
        try {
            EventLog log = JdkEvents.rationed();
            if (log != null) {
                JdkEvents.made(log, object);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }

    /** Logs that a container has copied its array in order to grow. That takes one event, however long the array is. */
    @ForceInline
    public static void copied(Object source, Object copy) {
        try {
            EventLog log = JdkEvents.rationed();
            if (log != null) {
                JdkEvents.write(log, EventLog.COPIED, copy, 0, source, null);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }

    @ForceInline
    public static void field(@Nullable Object owner, int value, int offset) {
        try {
            EventLog log = JdkEvents.rationed();
            if (log != null && owner != null) {
                JdkEvents.write(log, EventLog.FIELD, owner, offset, Recording.UNSAFE.getInt(owner, offset), value);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }

    @ForceInline
    public static void flag(@Nullable Object owner, int value, int offset) {
        try {
            EventLog log = JdkEvents.rationed();
            if (log != null && owner != null) {
                JdkEvents.write(log, EventLog.FIELD, owner, offset, Recording.UNSAFE.getByte(owner, offset), value);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }

    /** Returns {@code value}, to put it back on the operand stack. So do the methods for array elements. */
    @ForceInline
    public static long field(long value, @Nullable Object owner, int offset) {
        try {
            EventLog log = JdkEvents.rationed();
            if (log != null && owner != null) {
                JdkEvents.write(log, EventLog.FIELD, owner, offset, Recording.UNSAFE.getLong(owner, offset), value);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
        return value;
    }

    @ForceInline
    public static void field(@Nullable Object owner, @Nullable Object value, int offset) {
        try {
            EventLog log = JdkEvents.rationed();
            Object old = log == null || owner == null ? null : Recording.UNSAFE.getReference(owner, offset);
            if (log != null && owner != null && (old != null || value != null)) {
                JdkEvents.write(log, EventLog.FIELD, owner, offset, old, value);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }

    @ForceInline
    public static @Nullable Object element(@Nullable Object value, @Nullable Object @Nullable [] array, int index) {
        try {
            EventLog log = JdkEvents.rationed();
            if (log != null
                    && array != null
                    && HeapRecording.canStore(value, array, index)
                    && (array[index] != null || value != null)) {
                JdkEvents.write(log, EventLog.ELEMENT, array, index, array[index], value);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
        return value;
    }

    @ForceInline
    public static long element(long value, long @Nullable [] array, int index) {
        try {
            EventLog log = JdkEvents.rationed();
            if (log != null && array != null && index >= 0 && index < array.length) {
                JdkEvents.write(log, EventLog.ELEMENT, array, index, array[index], value);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
        return value;
    }

    /** Notes the value of a field that {@code Unsafe} or a {@code VarHandle} is about to write. */
    @ForceInline
    public static void beforeAtomic(Object owner, int offset, int kind) {
        try {
            EventLog log = JdkEvents.rationed();
            // Each kind has a place of its own, because linking a VarHandle makes atomic writes to a map in between.
            if (log != null && kind == REFERENCE) {
                log.oldObject = Recording.UNSAFE.getReference(owner, offset);
            } else if (log != null && kind == INT) {
                log.oldInt = Recording.UNSAFE.getInt(owner, offset);
            } else if (log != null) {
                log.oldLong = Recording.UNSAFE.getLong(owner, offset);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }

    @ForceInline
    public static void afterAtomic(Object owner, int offset, int kind) {
        try {
            EventLog log = JdkEvents.rationed();
            if (log != null && kind == REFERENCE) {
                JdkEvents.write(
                        log,
                        EventLog.FIELD,
                        owner,
                        offset,
                        log.oldObject,
                        Recording.UNSAFE.getReference(owner, offset));
                log.oldObject = null;
            } else if (log != null && kind == INT) {
                JdkEvents.write(log, EventLog.FIELD, owner, offset, log.oldInt, Recording.UNSAFE.getInt(owner, offset));
            } else if (log != null) {
                JdkEvents.write(
                        log, EventLog.FIELD, owner, offset, log.oldLong, Recording.UNSAFE.getLong(owner, offset));
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }

    /** Logs the value that a field of a clone starts with, as a write. */
    public static void cloned(Object clone, int offset, int kind) {
        try {
            EventLog log = JdkEvents.rationed();
            if (log != null) {
                log.oldInt = 0;
                log.oldLong = 0;
                log.oldObject = null;
                afterAtomic(clone, offset, kind);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }

    public static void settingLocale() {
        localeSetAt = System.nanoTime();
    }

    /**
     * Saves the end of a string builder's text, which is about to be changed or removed. Appending needs no such call,
     * because the earlier text is still there, and the builder's length is recorded like any other field.
     */
    public static void cutting(CharSequence builder, int from) {
        try {
            EventLog log = JdkEvents.log();
            if (from < 0 || from >= builder.length()) {
                return;
            }
            long words = JdkEvents.wordsFor((builder.length() - from) * (long) Character.BYTES);
            if (!log.followsJdk) {
                log.changedUnseen(builder);
            } else if (log.hasRation(EventLog.WRITE_WORDS + words)) {
                JdkEvents.writeCopies(
                        log, EventLog.CUT, builder, from, builder.subSequence(from, builder.length()), null, words);

            } else {
                JdkEvents.handed(log, builder);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }

    /** Logs that reflection is about to set a field. The field's old value is not recorded. */
    public static void reflecting(java.lang.reflect.Field field, @Nullable Object owner) {
        try {
            boolean isStatic = java.lang.reflect.Modifier.isStatic(field.getModifiers());
            Object target = isStatic || owner == null ? field.getName() : owner;
            EventLog log = JdkEvents.log();
            if (!log.followsJdk) {
                log.changedUnseen(target);
            } else if (log.hasRation(1) || log.hasRunRecordedCode) {
                JdkEvents.note(log, EventLog.HANDED, field.getName().hashCode(), target);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }
}
