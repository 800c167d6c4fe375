package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import io.rtdebug.agent.frame.SlotValues;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.reload.Edits;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Works out what a cell (a field or an array element) held at a position in a thread's record of events.
 *
 * <p>Code that is not recorded writes without leaving an event. So a past value is trusted only if the last recorded
 * value before the position agrees with the first known value after the position, or if nothing else could have written
 * the cell. A <i>handover</i> is a recorded call that passes the cell's object to JDK code that writes to that object.
 */
final class HeapHistory {
    private final Timeline timeline;
    private final OtherThreads others;
    private final RecordedClasses classes;
    private final IdentityHashMap<Object, Map<Object, Histories>> known = new IdentityHashMap<>();
    private @Nullable EventIndex ownIndex;
    private @Nullable EventIndex othersIndex;
    private List<Span> withoutObjects = List.of();

    record Histories(CellHistory own, CellHistory ofOthers) {}

    HeapHistory(Timeline timeline, OtherThreads others, RecordedClasses classes) {
        this.timeline = timeline;
        this.others = others;
        this.classes = classes;
    }

    synchronized void forget() {
        known.clear();
        withoutObjects = List.of();
        ownIndex = null;
        othersIndex = null;
    }

    Past at(long position) {
        return (cell, now) -> read(cell, now, position);
    }

    private synchronized Past.Reading read(Cell cell, @Nullable Object now, long position) {
        if (timeline.isClosed()) {
            return new Past.Reading(now, true);
        }
        Histories histories = of(cell);
        CellHistory own = histories.own();
        int before = own.countBefore(position);
        boolean isWrittenLater = before < own.writes().size();
        Object later = isWrittenLater ? own.value(before, false) : now;
        boolean isSure = later != Held.LOST
                && (isFinal(cell) || position >= timeline.end || isProven(cell, histories, position, later));
        return new Past.Reading(isSure ? later : now, !isSure);
    }

    private static boolean isFinal(Cell cell) {
        return cell instanceof Cell.OfField of && Modifier.isFinal(of.field().getModifiers());
    }

    /**
     * Returns whether the record shows that the cell held {@code later} at the position.
     *
     * @param later the old value of the first write after the position, or the current value if there is no such write
     */
    private boolean isProven(Cell cell, Histories histories, long position, @Nullable Object later) {
        CellHistory own = histories.own();
        int before = own.countBefore(position);
        boolean isWrittenLater = before < own.writes().size();
        long from = before > 0
                ? own.writes().get(before - 1).position()
                : isRecorded(cell) && own.madeAt() < position ? own.madeAt() : Call.NEVER;
        long to = isWrittenLater ? own.writes().get(before).position() : timeline.end;
        boolean isHandedBefore = own.handedBetween(from, position) != Call.NEVER;
        boolean isHandedAfter = own.handedBetween(position, to) != Call.NEVER;
        CellHistory foreign = histories.ofOthers();
        if (!hasAllObjects(position, to)) {
            return false;
        }
        if (from != Call.NEVER
                && isSame(before > 0 ? own.value(before - 1, true) : own.zero(), later, own.descriptor())) {
            // The values agree, but the JDK or another thread may have changed the cell and changed it back.
            return !(isHandedBefore && isHandedAfter)
                    && foreign.handovers().isEmpty()
                    && IntStream.range(0, foreign.writes().size())
                            .noneMatch(it -> isSame(foreign.value(it, true), later, own.descriptor()));
        }
        boolean isAlone = foreign.writes().isEmpty() && foreign.handovers().isEmpty() && !others.haveLostEvents();
        return isWrittenLater
                && !isHandedAfter
                && isAlone
                && isRecorded(cell)
                && !mayBeWrittenUnseen(cell)
                && (from == Call.NEVER || isHandedBefore);
    }

    private boolean isRecorded(Cell cell) {
        return !(cell instanceof Cell.OfField of) || classes.has(of.field().getDeclaringClass());
    }

    private boolean mayBeWrittenUnseen(Cell cell) {
        return cell instanceof Cell.OfField of
                ? classes.fields.mayBeWrittenUnseen(of.field().getName())
                        || Edits.of(of.field().getDeclaringClass()) != null
                : classes.fields.mayBeWrittenUnseen(null);
    }

    /**
     * Returns false if, for some block of events between the two positions, the garbage collector has cleared the array
     * of objects that the events refer to. It is then unknown which objects the writes in that block went to.
     */
    synchronized boolean hasAllObjects(long from, long to) {
        return withoutObjects.stream().noneMatch(it -> it.end() > from && it.first() < to);
    }

    static boolean isSame(@Nullable Object one, @Nullable Object other, String descriptor) {
        return SlotValues.isReference(descriptor) ? one == other : Objects.equals(one, other);
    }

    synchronized Histories of(Cell cell) {
        if (ownIndex == null || othersIndex == null) {
            ownIndex = new EventIndex(timeline.spans());
            othersIndex = new EventIndex(others.spans());
        }
        Object target = cell instanceof Cell.OfField of
                ? Objects.requireNonNullElse(of.owner(), of.field().getName().intern())
                : ((Cell.OfArray) cell).array();
        Object key = cell instanceof Cell.OfField of ? of.field() : ((Cell.OfArray) cell).index();
        Map<Object, Histories> cells = known.computeIfAbsent(target, any -> new HashMap<>());
        Histories histories = cells.get(key);
        if (histories == null) {
            histories = new Histories(history(cell, ownIndex.about(target)), history(cell, othersIndex.about(target)));
            cells.put(key, histories);
            withoutObjects = timeline.spans().stream()
                    .filter(it -> it.chunk.objects.get() == null)
                    .toList();
        }
        return histories;
    }

    private CellHistory history(Cell cell, List<EventIndex.Place> events) {
        LongPredicate isItsWrite = writesTo(cell);
        List<EventIndex.Place> writes = new ArrayList<>();
        List<Long> handovers = new ArrayList<>();
        long madeAt = Call.NEVER;
        for (EventIndex.Place place : events) {
            int tag = Events.tag(place.event());
            if (tag == EventLog.HANDED) {
                handovers.add(place.position());
            } else if (!Events.isWrite(tag)) {
                madeAt = madeAt == Call.NEVER ? place.position() : madeAt;
            } else if (isItsWrite.test(place.event()) && place.index() + 2 < place.span().size) {
                writes.add(place);
            }
        }
        return new CellHistory(descriptor(cell), writes, handovers, madeAt);
    }

    private LongPredicate writesTo(Cell cell) {
        if (cell instanceof Cell.OfField of && of.owner() == null) {
            Map<Integer, Boolean> isIt = new HashMap<>();
            return write -> Events.tag(write) == EventLog.STATIC
                    && isIt.computeIfAbsent(
                            (int) write, number -> of.field().equals(timeline.offsets.staticField(number)));
        }
        int key = cell instanceof Cell.OfField of ? FieldOffsets.of(of.field()) : ((Cell.OfArray) cell).index();
        return write -> Events.tag(write) != EventLog.STATIC && (int) write == key;
    }

    static String descriptor(Cell cell) {
        return (cell instanceof Cell.OfField of
                        ? of.field().getType()
                        : ((Cell.OfArray) cell).array().getClass().getComponentType())
                .descriptorString();
    }
}
