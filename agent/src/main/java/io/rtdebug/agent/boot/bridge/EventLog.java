package io.rtdebug.agent.boot.bridge;

import java.lang.ref.SoftReference;
import org.jspecify.annotations.Nullable;

/**
 * Where one thread's events go, and their format. An event is one {@code long}: a tag, a small number, and a payload of
 * 32 bits. Its object, if any, has the same index in a second array. The agent has the one subclass.
 */
public class EventLog {
    public static final int TAG_SHIFT = 59;
    public static final int NUMBER_MASK = (1 << (TAG_SHIFT - Integer.SIZE)) - 1;
    /** The old or the new value of the write before it, less the {@link #SPARE_BITS} that the write holds. */
    public static final int VALUE = 0;
    /** The payload is the site. */
    public static final int LINE = 1;
    /** The number is the slot. A long or a double is two of these, its upper half first and in the next slot. */
    public static final int LOCAL = 2;

    public static final int LOCAL_OBJECT = 3;
    /** The payload is the site, and the object is {@code this}. The arguments follow as locals. */
    public static final int ENTER = 4;

    public static final int RETURN = 5;
    public static final int THROW = 6;
    /** A constructor calls another. No handler may cover that call, so an exception from it ends the frame unseen. */
    public static final int SUPER = 7;
    /** That call has returned, and the object is {@code this}. The payload is 0 if it was {@code Object}'s, which has no {@link #SUPER}. */
    public static final int BUILT = 8;
    /** A {@code StackOverflowError} has left a frame, and may have kept others from telling that they ended. */
    public static final int OVERFLOW = 9;
    /** The upper half of what the {@link #RETURN} after it returns. */
    public static final int RESULT = 10;
    /** The payload is the field's offset in the object. Two values follow, as for the next two. */
    public static final int FIELD = 11;
    /** The payload is the field's number, and the object its name. */
    public static final int STATIC = 12;

    public static final int ELEMENT = 13;
    public static final int NEW_ARRAY = 14;
    /** The object is being given to code of the JDK's that writes to it. */
    public static final int HANDED = 15;

    public static final int SPARE_BITS = Long.SIZE - TAG_SHIFT;
    /** The most that one event takes. */
    public static final int WRITE_WORDS = 3;

    protected static final long[] CLOSED = {};
    protected static final SoftReference<@Nullable Object[]> NO_OBJECTS = new SoftReference<>(null);

    public final long threadId;
    /** Has no room whenever the next event must go by way of {@link #open}. Any thread may close it. */
    protected long[] events = CLOSED;

    protected int size;
    /** Soft, so that the JVM takes the program's objects back before it runs out of memory. */
    protected SoftReference<@Nullable Object[]> objects = NO_OBJECTS;

    /** One more than the index of the innermost {@link #ENTER} or {@link #SUPER} that has not ended; 0 if it is not in this array. */
    protected int opened;
    /** Whether some call in this array has ended without its event, so that the links cannot be trusted. */
    protected boolean isUneven;

    protected EventLog(long threadId) {
        this.threadId = threadId;
    }

    /** Gives an event that begins or ends a call the present {@link #opened} as its number, so that a reader can pass over the call. */
    @ForceInline
    public final long linked(long event, long[] into, int at) {
        int tag = (int) (event >>> TAG_SHIFT);
        int link = opened;
        if (tag == ENTER || tag == SUPER) {
            opened = at + 1;
        } else if (tag != RETURN && tag != THROW && !(tag == BUILT && (int) event != 0)) {
            return event;
        } else if (link > 0) {
            opened = (int) (into[link - 1] >>> Integer.SIZE) & NUMBER_MASK;
            if (into[link - 1] >>> TAG_SHIFT != (tag == BUILT ? SUPER : ENTER)) {
                isUneven = true;
            }
        }
        return event | (long) link << Integer.SIZE;
    }

    /** Makes room for an event. False if it is not to be recorded. */
    protected boolean open() {
        return false;
    }

    /** An event could not be written, so the record no longer leads up to the present. */
    protected void lose() {}

    /** Finds a field in an object. Zero if it cannot be found. */
    protected int offsetOf(int field, Object owner) {
        return 0;
    }

    /** @param isTest false for the set-up that comes before a test */
    protected void testBegins(boolean isTest) {}

    /** The program is about to ask for a garbage collection. */
    protected void collecting() {}
}
