package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import io.rtdebug.agent.frame.SlotValues;
import io.rtdebug.console.model.Cell;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The recorded events that concern one cell (a field or an array element). A position is the index of an event in its
 * thread's record.
 */
final class CellHistory {
    final String descriptor;

    /** The writes to the cell, oldest first. */
    final List<EventIndex.Place> writes;

    /** The positions at which the cell's object was given to code that may change it unrecorded. */
    final List<Long> handovers = new ArrayList<>(0);

    /** The position at which that object was created, or {@link Call#NEVER} if the creation was not recorded. */
    long madeAt = Call.NEVER;

    /** What the cell held then, unless {@link #copiedFrom} is set; {@link Held#LOST} if the record no longer has it. */
    @Nullable
    Object first;

    /** The array of which the cell's array was created as a copy, or null. */
    Object @Nullable [] copiedFrom;

    /** The position at which the cell's array was first given to a library, which may have kept it. */
    long givenAwayAt = Long.MAX_VALUE;

    private final Cell cell;

    /** @param events the events about the cell's object, of one thread or of several */
    CellHistory(Cell cell, EventIndex.Sorted events, FieldOffsets offsets) {
        this.cell = cell;
        descriptor = cell.type().descriptorString();
        first = cell.type().isPrimitive() ? SlotValues.fromBits(descriptor, 0) : null;
        writes = new ArrayList<>(singleWrites(events.writes(), offsets));
        events.others().forEach(this::add);
        writes.sort(Comparator.comparingLong(EventIndex.Place::position));
    }

    private List<EventIndex.Place> singleWrites(Map<Integer, List<EventIndex.Place>> byKey, FieldOffsets offsets) {
        if (cell instanceof Cell.OfField of && of.owner() == null) {
            return byKey.entrySet().stream()
                    .filter(it -> of.field().equals(offsets.staticField(it.getKey())))
                    .flatMap(it -> it.getValue().stream())
                    .toList();
        }
        int key = cell instanceof Cell.OfField of ? FieldOffsets.of(of.field()) : ((Cell.OfArray) cell).index();
        return byKey.getOrDefault(key, List.of());
    }

    private void add(EventIndex.Place place) {
        int tag = Events.tag(place.event());
        int payload = (int) place.event();
        if (tag == EventLog.HANDED && !Events.isAside(place.event())) {
            givenAwayAt = Math.min(givenAwayAt, place.position());
            handovers.add(place.position());
        } else if (tag == EventLog.HANDED) {
            if (payload == 0
                    || (cell instanceof Cell.OfField of && of.field().getName().hashCode() == payload)) {
                handovers.add(place.position());
            }
        } else if (tag == EventLog.RANGE && place.copy(false) != null) {
            addRange(place);
        } else if (madeAt == Call.NEVER && tag != EventLog.CUT && tag != EventLog.CAUGHT) {
            madeAt = place.position();
            if (tag == EventLog.RANGE) {
                first = element(place, true);
            } else if (tag == EventLog.COPIED) {
                copiedFrom = place.copy(false) instanceof Object[] source ? source : null;
                first = copiedFrom == null ? Held.LOST : first;
            }
        }
    }

    private void addRange(EventIndex.Place range) {
        Object old = Objects.requireNonNull(range.copy(false));
        int index = ((Cell.OfArray) cell).index() - (int) range.event();
        if (old == Held.LOST || range.copy(true) == Held.LOST) {
            handovers.add(range.position());
        } else if (index >= 0 && index < Array.getLength(old)) {
            // After a handover, even an element that has stayed the same needs a write, to be known again.
            boolean endsAHandover = !handovers.isEmpty() && handovers.get(handovers.size() - 1) == range.position() - 1;
            if (endsAHandover || !isSame(element(range, false), element(range, true))) {
                writes.add(range);
            }
        }
    }

    private @Nullable Object element(EventIndex.Place range, boolean isNew) {
        Object copy = range.copy(isNew);
        return copy == null || copy == Held.LOST
                ? Held.LOST
                : Array.get(copy, ((Cell.OfArray) cell).index() - (int) range.event());
    }

    boolean isSame(@Nullable Object one, @Nullable Object other) {
        return HeapHistory.isSame(one, other, descriptor);
    }

    /** Returns the number of writes before a position. */
    int countBefore(long position) {
        int low = 0;
        for (int high = writes.size(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (writes.get(middle).position() < position) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /**
     * Returns the old or the new value of a write, or {@link Held#LOST} if the value is an object that has been
     * garbage-collected.
     *
     * @param write an index into the list of writes
     */
    @Nullable
    Object value(int write, boolean isNew) {
        EventIndex.Place place = writes.get(write);
        return Events.tag(place.event()) == EventLog.RANGE
                ? element(place, isNew)
                : place.span().written(place.index(), descriptor, isNew);
    }

    /** Returns the position of the last handover between two positions, or {@link Call#NEVER} if there is none. */
    long handedBetween(long after, long before) {
        return lastBetween(handovers, after, before);
    }

    /**
     * Returns the position of the last write before a position, or else of the object's creation, or {@link
     * Call#NEVER}.
     */
    long knownAt(long position) {
        int count = countBefore(position);
        return count > 0 ? writes.get(count - 1).position() : madeAt < position ? madeAt : Call.NEVER;
    }

    /** Returns the last of some sorted positions that lies between two others, or {@link Call#NEVER} if none does. */
    static long lastBetween(List<Long> positions, long after, long before) {
        int found = Collections.binarySearch(positions, before);
        int last = (found < 0 ? -found - 1 : found) - 1;
        return last >= 0 && positions.get(last) > after ? positions.get(last) : Call.NEVER;
    }
}
