package io.rtdebug.agent.boot.bridge;

import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What recorded code calls for its lines, calls and locals. Each event takes no lock and allocates nothing, and comes
 * before what it tells of: if the call overflows the stack, neither has happened. Defined when recording is first asked for.
 */
public final class Recording {
    static final Unsafe UNSAFE = Unsafe.getUnsafe();
    private static final long THREAD_ID = UNSAFE.objectFieldOffset(Thread.class, "tid");
    private static final EventLog NOBODYS = new EventLog(-1);
    /** By thread id, in front of the thread-local, which is several times slower. */
    private static final EventLog[] RECENT = new EventLog[256];

    private static @Nullable Supplier<EventLog> finder;

    static {
        Arrays.fill(RECENT, NOBODYS);
    }

    private Recording() {}

    /** @param ofThisThread gives the current thread's log */
    public static void install(Supplier<EventLog> ofThisThread) {
        finder = ofThisThread;
    }

    /** Not {@code getId}, which the program may have overridden. */
    @ForceInline
    public static long threadId() {
        return UNSAFE.getLong(Thread.currentThread(), THREAD_ID);
    }

    /** Zero if the class declares no such field. */
    public static int offset(Class<?> owner, String name) {
        try {
            return (int) UNSAFE.objectFieldOffset(owner, name);
        } catch (InternalError none) {
            return 0;
        }
    }

    /** Another thread's, if that has the same place. */
    @ForceInline
    static EventLog recent(long thread) {
        return RECENT[(int) thread & (RECENT.length - 1)];
    }

    public static EventLog log() {
        long thread = threadId();
        EventLog log = recent(thread);
        if (log.threadId != thread && finder != null) {
            log = finder.get();
            RECENT[(int) thread & (RECENT.length - 1)] = log;
        }
        return log;
    }

    @ForceInline
    static long event(int tag, int number, int payload) {
        return (long) tag << EventLog.TAG_SHIFT | (long) number << Integer.SIZE | (payload & 0xFFFF_FFFFL);
    }

    private static void add(long event) {
        long thread = threadId();
        EventLog log = recent(thread);
        long[] events = log.events;
        int at = log.size;
        if (log.threadId == thread && at < events.length) {
            events[at] = event;
            log.size = at + 1;
        } else {
            addSlowly(event, null, 1, 0, null, 0, null);
        }
    }

    static void add(long event, @Nullable Object object) {
        long thread = threadId();
        EventLog log = recent(thread);
        long[] events = log.events;
        int at = log.size;
        @Nullable Object[] objects = log.objects.get();
        if (log.threadId == thread && at < events.length && objects != null) {
            events[at] = event;
            objects[at] = object;
            log.size = at + 1;
        } else {
            addSlowly(event, object, 1, 0, null, 0, null);
        }
    }

    /** @param words one, or three for a write with its two values */
    @DontInline
    static void addSlowly(
            long event,
            @Nullable Object object,
            int words,
            long old,
            @Nullable Object oldObject,
            long now,
            @Nullable Object newObject) {
        EventLog log = log();
        try {
            while (log.open()) {
                long[] events = log.events;
                int at = log.size;
                @Nullable Object[] objects = log.objects.get();
                if (objects != null && at + words <= events.length) {
                    events[at] = event;
                    objects[at] = object;
                    if (words > 1) {
                        events[at + 1] = old;
                        objects[at + 1] = oldObject;
                        events[at + 2] = now;
                        objects[at + 2] = newObject;
                    }
                    log.size = at + words;
                    return;
                }
            }
        } catch (OutOfMemoryError full) {
            log.lose();
        }
    }

    public static void line(int site) {
        add(event(EventLog.LINE, 0, site));
    }

    /** Does the work of a mark too, which keeps the method smaller. */
    public static void mark(int site) {
        add(event(EventLog.LINE, 0, site));
        Marks.mark(site);
    }

    public static void enter(int site) {
        add(event(EventLog.ENTER, 0, site));
    }

    public static void enter(Object self, int site) {
        add(event(EventLog.ENTER, 0, site), self);
    }

    public static void local(int value, int slot) {
        add(event(EventLog.LOCAL, slot, value));
    }

    public static void local(float value, int slot) {
        local(Float.floatToRawIntBits(value), slot);
    }

    public static void local(long value, int slot) {
        add(event(EventLog.LOCAL, slot + 1, (int) (value >>> Integer.SIZE)));
        add(event(EventLog.LOCAL, slot, (int) value));
    }

    public static void local(double value, int slot) {
        local(Double.doubleToRawLongBits(value), slot);
    }

    public static void local(@Nullable Object value, int slot) {
        add(event(EventLog.LOCAL_OBJECT, slot, 0), value);
    }

    public static void exit() {
        add(event(EventLog.RETURN, 0, 0));
    }

    public static void exit(int value) {
        add(event(EventLog.RETURN, 0, value));
    }

    public static void exit(float value) {
        exit(Float.floatToRawIntBits(value));
    }

    public static void exit(long value) {
        add(event(EventLog.RESULT, 0, (int) (value >>> Integer.SIZE)));
        exit((int) value);
    }

    public static void exit(double value) {
        exit(Double.doubleToRawLongBits(value));
    }

    public static void exit(@Nullable Object value) {
        add(event(EventLog.RETURN, 0, 0), value);
    }

    public static Throwable thrown(Throwable thrown) {
        boolean isOverflow = thrown instanceof StackOverflowError;
        add(event(isOverflow ? EventLog.OVERFLOW : EventLog.THROW, 0, 0), thrown);
        if (isOverflow) {
            log().hasOverflow = true;
        }
        return thrown;
    }

    public static void callingSuper() {
        add(event(EventLog.SUPER, 0, 0));
    }

    public static void built(Object self, int supers) {
        add(event(EventLog.BUILT, supers, 0), self);
    }

    public static void testBegins(boolean isTest) {
        log().testBegins(isTest);
    }

    public static void collecting() {
        log().collecting();
    }
}
