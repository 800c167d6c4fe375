package io.rtdebug.agent.record;

import io.rtdebug.agent.frame.SlotValues;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One call of a recorded method, with its line and local variables as they were at some position. A position is the
 * index of an event in the thread's record, and a site is a numbered place in the code. Once a call is <i>frozen</i> it
 * never changes, and so may be shared.
 */
final class Call {
    static final int NO_SITE = -1;
    /** A position that means "before the record began" or "never". */
    static final long NEVER = -1;

    private static final long[] NO_SLOTS = {};
    private static final long IS_OBJECT = 1L << Integer.SIZE;

    /**
     * The call's id, which is the position at which the call was first seen. No other call of the thread has the same
     * id.
     */
    final long id;

    final @Nullable Call caller;
    final int depth;
    /** The site of the method's entry, or {@link #NO_SITE} if the entry was not recorded. */
    final int entrySite;

    int lineSite = NO_SITE;
    long lineAt = NEVER;
    /** Whether this is a constructor that is waiting for its {@code super(...)} or {@code this(...)} to return. */
    boolean isInSuper;

    /**
     * Two entries for each local variable slot: the value's bits, and one more than the position of the last store to
     * the slot.
     */
    private long[] slots = NO_SLOTS;

    private @Nullable Object @Nullable [] objects;
    private @Nullable SoftReference<@Nullable Object[]> frozenObjects;
    private boolean isFrozen;

    Call(long id, int entrySite, @Nullable Call caller) {
        this.id = id;
        this.entrySite = entrySite;
        this.caller = caller;
        depth = caller == null ? 0 : caller.depth + 1;
    }

    /** Returns this call, or a modifiable copy if this call is frozen. */
    Call changeable() {
        if (!isFrozen) {
            return this;
        }
        Call copy = new Call(id, entrySite, caller);
        copy.lineSite = lineSite;
        copy.lineAt = lineAt;
        copy.isInSuper = isInSuper;
        copy.slots = slots.clone();
        @Nullable Object[] held = objects();
        if (held != null) {
            copy.objects = held.clone();
        } else if (frozenObjects != null) {
            copy.objects = new Object[slots.length / 2];
            Arrays.fill(copy.objects, Held.LOST);
        }
        return copy;
    }

    /** Freezes a call and all its callers. Returns how many of them were not frozen already. */
    static int freeze(@Nullable Call innermost) {
        int count = 0;
        for (Call call = innermost; call != null && !call.isFrozen; call = call.caller, count++) {
            call.isFrozen = true;
            call.frozenObjects = call.objects == null ? null : new SoftReference<>(call.objects);
            call.objects = null;
        }
        return count;
    }

    private @Nullable Object @Nullable [] objects() {
        return frozenObjects != null ? frozenObjects.get() : objects;
    }

    /** Returns the reference to the objects of a frozen call, or null if the call has none. */
    @Nullable
    SoftReference<@Nullable Object[]> frozenObjects() {
        return frozenObjects;
    }

    void store(int slot, int bits, long position) {
        if (slot * 2 >= slots.length) {
            slots = Arrays.copyOf(slots, (slot + 4) * 2);
        }
        slots[slot * 2] = Integer.toUnsignedLong(bits);
        slots[slot * 2 + 1] = position + 1;
    }

    void storeObject(int slot, @Nullable Object object, long position) {
        store(slot, 0, position);
        slots[slot * 2] = IS_OBJECT;
        if (objects == null || slot >= objects.length) {
            objects = objects == null ? new Object[slots.length / 2] : Arrays.copyOf(objects, slots.length / 2);
        }
        objects[slot] = object;
    }

    /** Returns the site of the current line, or the site of the entry if no line has started yet. */
    int lastSite() {
        return lineSite != NO_SITE ? lineSite : entrySite;
    }

    long storedAt(int slot) {
        return slot * 2 < slots.length ? slots[slot * 2 + 1] - 1 : NEVER;
    }

    /** Returns the value of a local variable, or {@link Held#LOST} if the record does not have it. */
    @Nullable
    Object value(int slot, String descriptor) {
        boolean isWide = descriptor.equals("J") || descriptor.equals("D");
        if (storedAt(slot) == NEVER
                || (isWide && storedAt(slot + 1) == NEVER)
                || SlotValues.isReference(descriptor) != (slots[slot * 2] == IS_OBJECT)) {
            return Held.LOST;
        }
        return SlotValues.isReference(descriptor)
                ? Held.get(objects(), slot)
                : SlotValues.fromBits(descriptor, Events.join(isWide ? (int) slots[slot * 2 + 2] : 0, (int)
                        slots[slot * 2]));
    }

    /** Returns the call with the given id among this call and its callers, or null if there is none. */
    @Nullable
    Call find(long wanted) {
        Call call = this;
        while (call != null && call.id > wanted) {
            call = call.caller;
        }
        return call != null && call.id == wanted ? call : null;
    }
}
