package io.rtdebug.agent.boot.bridge;

import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What recorded code calls for its lines, calls and locals. Each event takes no lock and allocates nothing, and comes
 * before what it tells of: if the call overflows the stack, neither has happened. Most are not inlined, which
 * would keep the JIT busy for many seconds. Defined when recording is first asked for.
 */
public final class Recording {
    static final Unsafe UNSAFE = Unsafe.getUnsafe();
    private static final long THREAD_ID = UNSAFE.objectFieldOffset(Thread.class, "tid");
    private static final EventLog NOBODYS = new EventLog(-1);
    /** By thread id, in front of the thread-local, which is several times slower. */
    private static final EventLog[] RECENT = new EventLog[256];

    /**
     * That of the first thread to record, which in a test does all the work. The JIT makes it a constant, and a processor
     * that may not run loads ahead of stores then has one load to wait for in each event, not five.
     */
    @Stable
    private static final @Nullable EventLog[] FIRST = new EventLog[1];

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
        EventLog first = FIRST[0];
        return first != null && first.threadId == thread ? first : RECENT[(int) thread & (RECENT.length - 1)];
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

    @ForceInline
    private static void add(long event) {
        do {
            long thread = threadId();
            EventLog log = recent(thread);
            long[] events = log.events;
            int at = log.size;
            if (log.threadId == thread && at < events.length) {
                events[at] = log.linked(event, events, at);
                log.size = at + 1;
                return;
            }
        } while (reopen());
    }

    @ForceInline
    static void add(long event, @Nullable Object object) {
        do {
            long thread = threadId();
            EventLog log = recent(thread);
            long[] events = log.events;
            int at = log.size;
            @Nullable Object[] objects = log.objects.get();
            if (log.threadId == thread && at < events.length && objects != null) {
                events[at] = log.linked(event, events, at);
                objects[at] = object;
                log.size = at + 1;
                return;
            }
        } while (reopen());
    }

    /** For lines and numbers, which are most events: small enough to be inlined where they are hot. */
    private static void addOften(long event) {
        EventLog log = FIRST[0];
        if (log != null && log.threadId == threadId()) {
            long[] events = log.events;
            int at = log.size;
            if (at >= 0 && at < events.length) {
                events[at] = event;
                log.size = at + 1;
                return;
            }
        }
        addOutOfLine(event);
    }

    @DontInline
    private static void addOutOfLine(long event) {
        add(event);
    }

    /** False if the event is not to be recorded. */
    @DontInline
    static boolean reopen() {
        EventLog log = NOBODYS;
        try {
            log = log();
            boolean isOpen = log.open();
            if (isOpen && FIRST[0] == null) {
                synchronized (FIRST) {
                    FIRST[0] = FIRST[0] == null ? log : FIRST[0];
                }
            }
            return isOpen;
        } catch (OutOfMemoryError full) {
            log.lose();
            return false;
        }
    }

    public static void line(int site) {
        addOften(event(EventLog.LINE, 0, site));
    }

    /** Does the work of a mark too, which keeps the method smaller. */
    public static void mark(int site) {
        addOften(event(EventLog.LINE, 0, site));
        Marks.mark(site);
    }

    @DontInline
    public static void enter(int site) {
        add(event(EventLog.ENTER, 0, site));
    }

    @DontInline
    public static void enter(Object self, int site) {
        add(event(EventLog.ENTER, 0, site), self);
    }

    public static void local(int value, int slot) {
        addOften(event(EventLog.LOCAL, slot, value));
    }

    public static void local(float value, int slot) {
        local(Float.floatToRawIntBits(value), slot);
    }

    public static void local(long value, int slot) {
        addOften(event(EventLog.LOCAL, slot + 1, (int) (value >>> Integer.SIZE)));
        addOften(event(EventLog.LOCAL, slot, (int) value));
    }

    public static void local(double value, int slot) {
        local(Double.doubleToRawLongBits(value), slot);
    }

    @DontInline
    public static void local(@Nullable Object value, int slot) {
        add(event(EventLog.LOCAL_OBJECT, slot, 0), value);
    }

    @DontInline
    public static void exit() {
        add(event(EventLog.RETURN, 0, 0));
    }

    @DontInline
    public static void exit(int value) {
        add(event(EventLog.RETURN, 0, value));
    }

    public static void exit(float value) {
        exit(Float.floatToRawIntBits(value));
    }

    @DontInline
    public static void exit(long value) {
        add(event(EventLog.RESULT, 0, (int) (value >>> Integer.SIZE)));
        exit((int) value);
    }

    public static void exit(double value) {
        exit(Double.doubleToRawLongBits(value));
    }

    @DontInline
    public static void exit(@Nullable Object value) {
        add(event(EventLog.RETURN, 0, 0), value);
    }

    public static Throwable thrown(Throwable thrown) {
        boolean isOverflow = thrown instanceof StackOverflowError;
        add(event(isOverflow ? EventLog.OVERFLOW : EventLog.THROW, 0, 0), thrown);
        if (isOverflow) {
            log().isUneven = true;
        }
        return thrown;
    }

    @DontInline
    public static void callingSuper() {
        add(event(EventLog.SUPER, 0, 0));
    }

    @DontInline
    public static void built(Object self, int supers) {
        add(event(EventLog.BUILT, 0, supers), self);
    }

    public static void testBegins(boolean isTest) {
        log().testBegins(isTest);
    }

    public static void collecting() {
        log().collecting();
    }
}
