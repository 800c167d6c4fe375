package io.rtdebug.agent.boot.bridge;

import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The methods that the program's instrumented code calls, while its execution is being recorded, to log each line that
 * starts, each method call and each store to a local variable. A site is the id of a place in the code. This class is
 * defined when recording is first turned on.
 *
 * <p>Logging an event takes no lock and allocates nothing. An event is logged before the action that it describes, so
 * if the logging call overflows the stack, the event is not logged and the action does not happen either. Most of these
 * methods are not inlined, because inlining them would keep the JIT busy for many seconds.
 */
public final class Recording {
    static final Unsafe UNSAFE = Unsafe.getUnsafe();
    private static final long THREAD_ID = UNSAFE.objectFieldOffset(Thread.class, "tid");
    private static final long THREAD_LOCALS = UNSAFE.objectFieldOffset(Thread.class, "threadLocals");
    private static final EventLog NO_LOG = new EventLog(-1, 0);
    /**
     * A cache of logs, indexed by the low bits of the thread id. Finding a thread's log in a map is several times
     * slower.
     */
    private static final EventLog[] RECENT = new EventLog[256];

    /**
     * The log of the first thread that logged an event. In a test, that thread does all the work. The log is kept here
     * for speed, because the JIT treats it as a constant. On a processor that is not allowed to run memory loads ahead
     * of earlier stores, each event then waits for one load instead of five.
     */
    @Stable
    private static final @Nullable EventLog[] FIRST = new EventLog[1];

    private static @Nullable Supplier<EventLog> finder;

    static {
        Arrays.fill(RECENT, NO_LOG);
    }

    private Recording() {}

    /** @param ofThisThread returns the current thread's log */
    public static void install(Supplier<EventLog> ofThisThread) {
        finder = ofThisThread;
    }

    /** Returns the current thread's id, without calling {@code getId}, which the program may have overridden. */
    @ForceInline
    public static long threadId() {
        return UNSAFE.getLong(Thread.currentThread(), THREAD_ID);
    }

    /**
     * Returns whether the current thread has a table of thread-local values. Reading any thread-local variable would
     * create that table, which takes over a hundred bytes for as long as the thread lives.
     */
    public static boolean hasThreadLocals() {
        return UNSAFE.getReference(Thread.currentThread(), THREAD_LOCALS) != null;
    }

    /** Returns a field's offset in its object, or zero if the class declares no such field. */
    public static int offset(Class<?> owner, String name) {
        try {
            return (int) UNSAFE.objectFieldOffset(owner, name);
        } catch (InternalError none) {
            return 0;
        }
    }

    /**
     * Returns the cached log for a thread id. The log may belong to another thread, so the caller must check which
     * thread owns the log.
     */
    @ForceInline
    static EventLog recent(long thread) {
        EventLog first = FIRST[0];
        return first != null && first.threadId == thread ? first : RECENT[(int) thread & (RECENT.length - 1)];
    }

    @DontInline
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

    /**
     * Logs the start of a line or a store of a primitive to a local variable, which are the most common events. This
     * method is small enough to be inlined in hot code.
     */
    private static void addFast(long event) {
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

    /** Makes room in the current thread's log. Returns false if the event is not to be recorded. */
    @DontInline
    static boolean reopen() {
        EventLog log = NO_LOG;
        try {
            log = log();
            boolean isOpen = log.open();
            if (isOpen && FIRST[0] == null) {
                synchronized (FIRST) {
                    FIRST[0] = FIRST[0] == null ? log : FIRST[0];
                }
            }
            return isOpen;
        } catch (OutOfMemoryError | StackOverflowError full) {
            // Passing the error on could cut short a finally block that would have run to its end.
            log.lose();
            return false;
        }
    }

    public static void line(int site) {
        addFast(event(EventLog.LINE, 0, site));
    }

    /**
     * Logs the start of a line, and also calls {@link Marks#mark}. One call in place of two keeps the recorded method
     * smaller.
     */
    public static void mark(int site) {
        addFast(event(EventLog.LINE, 0, site));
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
        addFast(event(EventLog.LOCAL, slot, value));
    }

    public static void local(float value, int slot) {
        local(Float.floatToRawIntBits(value), slot);
    }

    public static void local(long value, int slot) {
        addFast(event(EventLog.LOCAL, slot + 1, (int) (value >>> Integer.SIZE)));
        addFast(event(EventLog.LOCAL, slot, (int) value));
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
            log().hasBadLinks = true;
        }
        return thrown;
    }

    @DontInline
    public static void caught(Object thrown, int handler) {
        add(event(EventLog.CAUGHT, 0, handler), thrown);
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
