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
 * Tells what a cell held at a position. Code that is not recorded leaves no event, so a value is vouched for only where
 * the record's last word before that position and its first word after it agree, or nothing else could have written it.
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
                && (isFinal(cell) || position >= timeline.end || vouches(cell, histories, position, later));
        return new Past.Reading(isSure ? later : now, !isSure);
    }

    private static boolean isFinal(Cell cell) {
        return cell instanceof Cell.OfField of && Modifier.isFinal(of.field().getModifiers());
    }

    /** @param later what the first write after the position found there, or else what is there now */
    private boolean vouches(Cell cell, Histories histories, long position, @Nullable Object later) {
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
            // It may still have been changed, and changed back.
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

    /** False if a chunk between two positions has lost its objects, and with them whose its writes are. */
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
