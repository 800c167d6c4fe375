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

    /** The memory that a word of the log takes, and that a copy of a text or an array takes besides its contents. */
    private static final int WORD_BYTES = 12;

    private static final int COPY_BYTES = 36;

    /** When the default locale was last set, by {@code System.nanoTime}. */
    public static volatile long localeSetAt = System.nanoTime();

    /**
     * How often logging has run out of stack or heap. The error is not passed on, because the JDK may be halfway through
     * changing a container, and must get to the end of that. A lost count does no harm, as any change of it will do.
     */
    public static int failures;

    private JdkRecording() {}

    @ForceInline
    private static EventLog log() {
        long thread = Recording.threadId();
        EventLog log = Recording.recent(thread);
        return log.threadId == thread ? log : Recording.log();
    }

    @ForceInline
    static @Nullable EventLog following() {
        EventLog log = log();
        return log.followsJdk ? log : null;
    }

    /** Like {@link #following}, but also returns null if the ration is used up, which makes a busy library's writes cheap. */
    @ForceInline
    private static @Nullable EventLog rationed() {
        EventLog log = log();
        return log.followsJdk && log.size != log.gapEnd ? log : null;
    }

    /** Stops following the JDK on this thread, or starts again. Returns whether the JDK was being followed. */
    public static boolean follow(boolean isWanted) {
        EventLog log = log();
        boolean was = log.followsJdk;
        log.followsJdk = isWanted;
        return was;
    }

    /**
     * Appends an event of one word, or a write with its old and its new value. All loads come before the first store, since
     * some processors make a load wait for every earlier store.
     */
    @ForceInline
    private static void append(
            EventLog log,
            int words,
            long event,
            @Nullable Object target,
            long old,
            long now,
            @Nullable Object oldObject,
            @Nullable Object newObject) {
        do {
            long[] events = log.events;
            int at = log.size;
            int ration = log.ration;
            @Nullable Object[] objects = log.objects.get();
            if (at + 2 < events.length && objects != null && at + 2 < objects.length) {
                objects[at] = target;
                if (oldObject != null) {
                    objects[at + 1] = oldObject;
                }
                if (newObject != null) {
                    objects[at + 2] = newObject;
                }
                events[at] = event;
                if (words > 1) {
                    events[at + 1] = old;
                    events[at + 2] = now;
                }
                log.ration = ration - words;
                log.size = at + words;
                return;
            }
        } while (log.openForJdk());
    }

    @DontInline
    static void note(EventLog log, int tag, int payload, @Nullable Object target) {
        boolean isInGap = log.size == log.gapEnd || tag == EventLog.GAP;
        append(log, 1, Recording.event(tag, EventLog.BY_JDK, payload), target, 0, 0, null, null);
        log.gapEnd = isInGap ? log.size : -1;
    }

    /** Returns whether the ration allows some more words. If it does not, the log says that writes are missing. */
    @ForceInline
    private static boolean mayLog(EventLog log, int words) {
        if (log.hasRation(words)) {
            return true;
        }
        if (log.size != log.gapEnd) {
            log.forfeit();
            note(log, EventLog.GAP, 0, null);
        }
        return false;
    }

    @DontInline
    private static void write(EventLog log, int tag, Object target, int key, long old, long now) {
        if (mayLog(log, EventLog.WRITE_WORDS)) {
            long event = Recording.event(tag, EventLog.BY_JDK | HeapRecording.spareBits(old, now), key);
            append(
                    log,
                    EventLog.WRITE_WORDS,
                    event,
                    target,
                    old >>> EventLog.SPARE_BITS,
                    now >>> EventLog.SPARE_BITS,
                    null,
                    null);
        }
    }

    @DontInline
    static void write(EventLog log, int tag, Object target, int key, @Nullable Object old, @Nullable Object now) {
        if (mayLog(log, EventLog.WRITE_WORDS)) {
            append(log, EventLog.WRITE_WORDS, Recording.event(tag, EventLog.BY_JDK, key), target, 0, 0, old, now);
        }
    }

    /** Logs that an object or array has just been created, and holds only zeros. */
    @ForceInline
    public static void made(Object object) {
        try {
            EventLog log = rationed();
            if (log != null) {
                made(log, object);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }

    @DontInline
    private static void made(EventLog log, Object object) {
        if (mayLog(log, 1)) {
            append(log, 1, Recording.event(EventLog.MADE, EventLog.BY_JDK, 0), object, 0, 0, null, null);
        }
    }

    /** Logs that a container has copied its array in order to grow. That takes one event, however long the array is. */
    @ForceInline
    public static void copied(Object source, Object copy) {
        try {
            EventLog log = rationed();
            if (log != null) {
                write(log, EventLog.COPIED, copy, 0, source, null);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }

    @ForceInline
    public static void field(@Nullable Object owner, int value, int offset) {
        try {
            EventLog log = rationed();
            if (log != null && owner != null) {
                write(log, EventLog.FIELD, owner, offset, Recording.UNSAFE.getInt(owner, offset), value);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }

    @ForceInline
    public static void flag(@Nullable Object owner, int value, int offset) {
        try {
            EventLog log = rationed();
            if (log != null && owner != null) {
                write(log, EventLog.FIELD, owner, offset, Recording.UNSAFE.getByte(owner, offset), value);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }

    /** Returns {@code value}, to put it back on the operand stack. So do the methods for array elements. */
    @ForceInline
    public static long field(long value, @Nullable Object owner, int offset) {
        try {
            EventLog log = rationed();
            if (log != null && owner != null) {
                write(log, EventLog.FIELD, owner, offset, Recording.UNSAFE.getLong(owner, offset), value);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
        return value;
    }

    @ForceInline
    public static void field(@Nullable Object owner, @Nullable Object value, int offset) {
        try {
            EventLog log = rationed();
            Object old = log == null || owner == null ? null : Recording.UNSAFE.getReference(owner, offset);
            if (log != null && owner != null && (old != null || value != null)) {
                write(log, EventLog.FIELD, owner, offset, old, value);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }

    @ForceInline
    public static @Nullable Object element(@Nullable Object value, @Nullable Object @Nullable [] array, int index) {
        try {
            EventLog log = rationed();
            if (log != null
                    && array != null
                    && HeapRecording.canStore(value, array, index)
                    && (array[index] != null || value != null)) {
                write(log, EventLog.ELEMENT, array, index, array[index], value);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
        return value;
    }

    @ForceInline
    public static long element(long value, long @Nullable [] array, int index) {
        try {
            EventLog log = rationed();
            if (log != null && array != null && index >= 0 && index < array.length) {
                write(log, EventLog.ELEMENT, array, index, array[index], value);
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
            EventLog log = rationed();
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
            EventLog log = rationed();
            if (log != null && kind == REFERENCE) {
                write(log, EventLog.FIELD, owner, offset, log.oldObject, Recording.UNSAFE.getReference(owner, offset));
                log.oldObject = null;
            } else if (log != null && kind == INT) {
                write(log, EventLog.FIELD, owner, offset, log.oldInt, Recording.UNSAFE.getInt(owner, offset));
            } else if (log != null) {
                write(log, EventLog.FIELD, owner, offset, log.oldLong, Recording.UNSAFE.getLong(owner, offset));
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }

    /** Logs the value that a field of a clone starts with, as a write. */
    public static void cloned(Object clone, int offset, int kind) {
        try {
            EventLog log = rationed();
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
            EventLog log = log();
            if (from < 0 || from >= builder.length()) {
                return;
            }
            long words = wordsFor((builder.length() - from) * (long) Character.BYTES);
            if (!log.followsJdk) {
                log.changedUnseen(builder);
            } else if (log.hasRation(EventLog.WRITE_WORDS + words)) {
                writeCopies(log, EventLog.CUT, builder, from, builder.subSequence(from, builder.length()), null, words);

            } else {
                handed(log, builder);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }

    /** Returns how many words of the log take as much memory as a copy of so many bytes. */
    static long wordsFor(long bytes) {
        return (bytes + COPY_BYTES) / WORD_BYTES;
    }

    /** Logs an event whose values are copies, followed by empty words that make the copies count towards the record's limit. */
    static void writeCopies(
            EventLog log, int tag, Object target, int from, @Nullable Object old, @Nullable Object now, long words) {
        write(log, tag, target, from, old, now);
        log.ration -= (int) words;
        for (long left = words; left > 0; ) {
            long[] events = log.events;
            int at = log.size;
            for (; left > 0 && at < events.length; left--) {
                events[at++] = 0;
            }
            log.size = at;
            left = left > 0 && !log.openForJdk() ? 0 : left;
        }
    }

    /** Logs that an object is changed in a way that is not recorded, unless the newest event says just that. */
    static void handed(EventLog log, Object target) {
        int last = log.size - 1;
        long[] events = log.events;
        @Nullable Object[] objects = log.objects.get();
        if (last < 0
                || last >= events.length
                || objects == null
                || objects[last] != target
                || events[last] != Recording.event(EventLog.HANDED, EventLog.BY_JDK, 0)) {
            // These events are not rationed, so a thread that runs no recorded code stops them with its other events.
            if (log.hasRation(1) || log.hasRunRecordedCode) {
                note(log, EventLog.HANDED, 0, target);
            }
        }
    }

    /** Logs that reflection is about to set a field. The field's old value is not recorded. */
    public static void reflecting(java.lang.reflect.Field field, @Nullable Object owner) {
        try {
            boolean isStatic = java.lang.reflect.Modifier.isStatic(field.getModifiers());
            Object target = isStatic || owner == null ? field.getName() : owner;
            EventLog log = log();
            if (!log.followsJdk) {
                log.changedUnseen(target);
            } else if (log.hasRation(1) || log.hasRunRecordedCode) {
                note(log, EventLog.HANDED, field.getName().hashCode(), target);
            }
        } catch (VirtualMachineError full) {
            failures++;
        }
    }
}
