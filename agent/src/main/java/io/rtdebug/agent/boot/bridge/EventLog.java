package io.rtdebug.agent.boot.bridge;

import java.lang.ref.SoftReference;
import org.jspecify.annotations.Nullable;

/**
 * The buffer for one thread's recorded events, and the definition of their format. The agent has the only subclass.
 *
 * <p>An event is one {@code long}, made of three parts: a <i>tag</i> that gives the kind of event, a small operand
 * called the <i>number</i>, and a <i>payload</i> of 32 bits. The constants from {@link #VALUE} to {@link #RANGE} are
 * the tags. If an event refers to an object, the object is at the same index in a second array. A site is the id of a
 * place in the code.
 */
public class EventLog {
    public static final int TAG_SHIFT = 59;
    public static final int NUMBER_MASK = (1 << (TAG_SHIFT - Integer.SIZE)) - 1;
    /**
     * The old or the new value of the preceding write to a field or an array element. The value's lowest
     * {@link #SPARE_BITS} bits are kept in the write event's number, which leaves room here for the tag.
     */
    public static final int VALUE = 0;
    /** A line starts. The payload is the line's site. */
    public static final int LINE = 1;
    /**
     * A primitive is stored in a local variable. The event's number is the variable's slot. A long or a double takes
     * two events: first its upper half, under the next higher slot, and then its lower half.
     */
    public static final int LOCAL = 2;

    public static final int LOCAL_OBJECT = 3;
    /**
     * A method is entered. The payload is the site, and the object is {@code this}. The arguments follow as stores to
     * local variables.
     */
    public static final int ENTER = 4;

    public static final int RETURN = 5;
    public static final int THROW = 6;
    /**
     * A constructor calls {@code super(...)} or {@code this(...)}. No exception handler may cover that call, so an
     * exception from it ends the constructor without a {@link #THROW} event.
     */
    public static final int SUPER = 7;
    /**
     * A constructor's {@code super(...)} or {@code this(...)} has returned. The object is {@code this}. The payload is
     * 0 if the constructor called was {@code Object}'s, for which no {@link #SUPER} event is logged.
     */
    public static final int BUILT = 8;
    /** A {@code StackOverflowError} has ended a call. Other calls may have had no stack left to log their end. */
    public static final int OVERFLOW = 9;
    /** The upper half of the long or double that the following {@link #RETURN} event returns. */
    public static final int RESULT = 10;
    /**
     * An instance field is written. The payload is the field's offset in the object. Two {@link #VALUE} words follow,
     * with the old and the new value, as they do after {@link #STATIC} and {@link #ELEMENT}.
     */
    public static final int FIELD = 11;
    /** A static field is written. The payload is the field's id, and the object is the field's name. */
    public static final int STATIC = 12;

    public static final int ELEMENT = 13;
    /** The event's object, an array or a container of the JDK, has just been created and holds only zeros. */
    public static final int MADE = 14;
    /**
     * The event's object is being given to code that may change it without recording that. From recorded code, the
     * payload is the hash code of the called method's name. From reflection, it is that of the field's name. A static
     * field's name stands in for the object.
     */
    public static final int HANDED = 15;

    /**
     * An exception, the event's object, enters a handler. The payload is the index of the handler's first instruction.
     */
    public static final int CAUGHT = 16;

    /** The JDK's writes are not recorded from here to the next event of recorded code, as the ration is used up. */
    public static final int GAP = 17;

    /**
     * The event's object, a string builder, is about to lose its text from the index in the payload. Two {@link #VALUE}
     * words follow, and the first has that text.
     */
    public static final int CUT = 18;

    /**
     * Like {@link #MADE}, for an array that is a longer or shorter copy of the array in the {@link #VALUE} word that
     * follows.
     */
    public static final int COPIED = 19;

    /**
     * The elements of an array, from the index in the payload, have been changed together. The two {@link #VALUE} words
     * that follow hold copies of those elements from before and after. Without the first copy, the array has just been
     * created.
     */
    public static final int RANGE = 20;

    public static final int SPARE_BITS = Long.SIZE - TAG_SHIFT;

    /** A flag in the number of an event from {@link #FIELD} on, which {@link JdkRecording} has logged. */
    public static final int BY_JDK = 1 << (2 * SPARE_BITS);
    /** How many array entries a write to a field or an array element takes. No event takes more. */
    public static final int WRITE_WORDS = 3;

    protected static final long[] CLOSED = {};
    protected static final SoftReference<@Nullable Object[]> NO_OBJECTS = new SoftReference<>(null);

    /** How many words of the JDK's events each word of recorded code earns. */
    private static final int EARNED = 16;

    /** A ration is one part in this many of the savings. */
    private static final int RATION_PART = 3;
    /** The least ration, which is enough for any ordinary change of a small container. */
    private static final int LEAST_RATION = 96;

    /** The most that a thread's first ration is. For a thread that runs no recorded code, that is all there is. */
    private static final int FIRST_RATION = 1 << 13;

    public final long threadId;
    /**
     * The array that events are appended to. When it has no room left, {@link #open} is called before the next event is
     * logged. Any thread may force that call by setting this field to {@link #CLOSED}, which has length zero.
     */
    protected long[] events = CLOSED;

    protected int size;
    /** The events' objects. The reference is soft, so the JVM can collect them before it runs out of memory. */
    protected SoftReference<@Nullable Object[]> objects = NO_OBJECTS;

    /**
     * The index, plus one, of the innermost {@link #ENTER} or {@link #SUPER} event whose call has not ended. It is 0 if
     * that event is not in the current array.
     */
    protected int opened;
    /**
     * Whether some method call that is logged in the current array has ended without logging its end, so that the links
     * made by {@link #linked} cannot be trusted.
     */
    protected boolean hasBadLinks;

    /** Whether the JDK's containers log their writes here. False while the debugger or the record itself is at work. */
    protected boolean followsJdk;

    /**
     * How many words for the JDK's events have been earned and not yet rationed out, and the most that may be saved.
     */
    protected int saved;

    protected final int mostSaved;

    /** How many more words the JDK's events may take before {@link #earn} is asked for more. */
    int ration;

    /**
     * The position that the log would have reached if the ration had been used up, and recorded code had logged
     * nothing.
     */
    private long rationEnd;

    /** The position of the first event in {@link #events}, counted from the thread's first event. */
    protected long first;

    /** The value that {@link #size} had after a {@link #GAP} and the JDK's events since, or -1 if there is no gap. */
    protected int gapEnd = -1;

    boolean hasRunRecordedCode;

    // The state between the two calls that surround a change in JdkRecording and in ArrayRecording.
    int oldInt;
    long oldLong;

    @Nullable
    Object oldObject;

    @Nullable
    ArrayChange @Nullable [] changes;

    protected EventLog(long threadId, int mostSaved) {
        this.threadId = threadId;
        this.mostSaved = mostSaved;
        saved = mostSaved;
        ration = Math.min(FIRST_RATION, mostSaved / RATION_PART);
        rationEnd = ration;
    }

    /**
     * Prepares an event that is about to be stored at {@code into[at]}. If the event begins or ends a method call, this
     * returns the event with a link added, and updates {@link #opened}. Any other event is returned unchanged. The link
     * is the value that {@code opened} had before, stored as the event's number. It lets a reader jump from the end of
     * a call back to the call's beginning.
     */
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
                hasBadLinks = true;
            }
        }
        return event | (long) link << Integer.SIZE;
    }

    /**
     * Returns whether the ration has enough words left for some of the JDK's events. Recorded code earns these
     * words, so a busy library can neither push the user's lines out of the record, nor be slowed down for long. One
     * stretch of unrecorded code gets only a part of the savings, which leaves some for the lines after it.
     */
    @ForceInline
    final boolean hasRation(long words) {

        return words <= ration || earn(words);
    }

    /**
     * Adds to the ration if recorded code has logged anything since the last time. Returns whether it is then enough.
     */
    @DontInline
    private boolean earn(long wanted) {
        long own = first + size + ration - rationEnd;
        if (own > 0) {
            long all = Math.min(mostSaved, saved + Math.max(ration, 0) + EARNED * own);
            ration = (int) Math.max(all / RATION_PART, LEAST_RATION);
            saved = (int) Math.max(0, all - ration);
            rationEnd = first + size + ration;
            hasRunRecordedCode = true;
        }
        return wanted <= ration;
    }

    /** Gives up what is left of the ration, so that no event follows a {@link #GAP} until recorded code has run. */
    final void forfeit() {
        rationEnd -= ration;
        ration = 0;
    }

    /** Forgets the changes to arrays that an exception has cut short, so that they keep no array alive. */
    protected final void forgetChanges() {
        changes = null;
    }

    /**
     * Like {@link #open}, for an event of the JDK's. Such an event may come from the record's own use of a container.
     */
    protected boolean openForJdk() {
        return false;
    }

    /**
     * Called when the JDK changes an object in a way that leaves no trace in its fields, and no event can be logged.
     */
    protected void changedUnseen(Object target) {}

    /** Makes room for an event. Returns false if the event is not to be recorded. */
    protected boolean open() {
        return false;
    }

    /**
     * Called when an event could not be written, so that the logged events no longer lead up to the thread's present
     * state.
     */
    protected void lose() {}

    /**
     * Returns the offset, within {@code owner}, of the field with the given id, or zero if the field cannot be found.
     */
    protected int offsetOf(int field, Object owner) {
        return 0;
    }

    /**
     * Called when a test or its set-up begins.
     *
     * @param isTest false for the set-up that comes before a test
     */
    protected void testBegins(boolean isTest) {}

    /** Called when the program is about to request a garbage collection. */
    protected void collecting() {}
}
