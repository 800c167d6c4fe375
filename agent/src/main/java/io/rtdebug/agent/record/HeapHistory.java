package io.rtdebug.agent.record;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.frame.SlotValues;
import io.rtdebug.agent.reload.fit.ClassFiles;
import io.rtdebug.agent.site.Site;
import io.rtdebug.console.jvm.Interventions;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Past;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Works out what a cell (a field or an array element) held at a position in a thread's record of events.
 *
 * <p>The candidate is the old value of the first write after the position, or else the present value. It is proved in
 * one of two ways. Either the last write before the position stored that same value, and nothing suggests that the cell
 * was changed and changed back. Or nothing but recorded code can have written the cell since the position.
 */
final class HeapHistory {
    private final Timeline timeline;
    final UnseenWrites unseen;
    private final RecordedClasses classes;
    private final IdentityHashMap<Object, Map<Object, Histories>> known = new IdentityHashMap<>();

    /** The code of the classes, by the stamp of the first reload after it was in force. */
    private final Map<Long, FormerClasses> code = new HashMap<>();

    private @Nullable EventIndex ownIndex;
    private @Nullable EventIndex othersIndex;

    record Histories(CellHistory own, CellHistory ofOthers) {}

    /** The heap at one position. */
    final class View implements Past {
        private final long position;
        private @Nullable ClassFiles classFiles;

        /** The latest event that a value read through this view came from, or {@link Call#NEVER}. */
        long latestSource = Call.NEVER;

        /** Whether that event wrote the value that was there already, and is the source of the last value read. */
        boolean isRewritten;

        /** The last cell that was read, if the record has a write to it before this position. */
        @Nullable
        Cell lastWritten;

        /** Whether something was read that did not exist yet. */
        boolean isTooEarly;

        private View(long position) {
            this.position = position;
        }

        @Override
        public Reading read(Cell cell, @Nullable Object now) {
            return HeapHistory.this.read(cell, now, this);
        }

        @Override
        public @Nullable String textOf(Object builder) {
            return HeapHistory.this.textOf(builder, this);
        }

        @Override
        public boolean hasPresentLocale() {
            return !timeline.isClosed() && (position >= timeline.end || unseen.isLocaleUnchangedSince(position));
        }

        @Override
        public ClassFiles classFiles() {
            if (classFiles == null) {
                classFiles = classFilesAt(position);
            }
            return classFiles;
        }
    }

    HeapHistory(Timeline timeline, UnseenWrites unseen, RecordedClasses classes) {
        this.timeline = timeline;
        this.unseen = unseen;
        this.classes = classes;
    }

    synchronized void forget() {
        known.clear();
        code.clear();
        unseen.refresh();
        ownIndex = null;
        othersIndex = null;
    }

    View at(long position) {
        return new View(position);
    }

    private synchronized Past.ClassFiles classFilesAt(long position) {
        long stamp = timeline.isClosed() ? Interventions.stamp() : unseen.stampAt(position);
        return code.computeIfAbsent(Interventions.firstReloadAfter(stamp), key -> new FormerClasses(classes, stamp));
    }

    private synchronized Past.Reading read(Cell cell, @Nullable Object now, View view) {
        if (timeline.isClosed()) {
            return new Past.Reading(now, true);
        }
        Histories histories = of(cell);
        CellHistory own = histories.own();
        int before = own.countBefore(view.position);
        long source = own.knownAt(view.position);
        view.latestSource = Math.max(view.latestSource, source);
        view.lastWritten = before > 0 ? cell : null;
        view.isRewritten = before > 0
                && source == view.latestSource
                && own.isSame(own.value(before - 1, false), own.value(before - 1, true));
        if (view.position >= timeline.end) {
            return new Past.Reading(now, false);
        }
        if (isYetToExist(cell, own, view.position)) {
            // An enum's constants are the same whenever its class is initialised.
            boolean isConstant = cell instanceof Cell.OfField of
                    && (of.field().isEnumConstant() || (of.owner() instanceof Enum && UnseenWrites.isFinal(of)));
            view.isTooEarly |= !isConstant;
            return new Past.Reading(now, !isConstant);
        }
        Object later = before < own.writes.size() ? own.value(before, false) : now;
        boolean isProved = later != Held.LOST && isProved(cell, histories, view.position, later);
        return new Past.Reading(isProved ? later : now, !isProved);
    }

    /** Returns whether the cell's object was created, or its class began to be initialised, after a position. */
    private boolean isYetToExist(Cell cell, CellHistory own, long position) {
        if (!(cell instanceof Cell.OfField of) || of.owner() != null) {
            return own.madeAt >= position && own.countBefore(position) == 0;
        }
        if (own.writes.isEmpty() || own.countBefore(position) > 0) {
            return false;
        }
        for (Call call = timeline.stackAfter(own.writes.get(0).position());
                call != null && call.id > position;
                call = call.caller) {
            Site site = timeline.table.site(call.lastSite());
            if (site.methodName().equals("<clinit>")
                    && site.owner().describes(of.field().getDeclaringClass())) {
                return true;
            }
        }
        return false;
    }

    private boolean isProved(Cell cell, Histories histories, long position, @Nullable Object later) {
        CellHistory own = histories.own();
        CellHistory foreign = histories.ofOthers();
        int before = own.countBefore(position);
        // A final field, such as the one for an enclosing instance, may be set before its object's creation is logged.
        long from =
                before > 0 || (isBornInView(cell) && !UnseenWrites.isFinal(cell)) ? own.knownAt(position) : Call.NEVER;
        long to = before < own.writes.size() ? own.writes.get(before).position() : timeline.end;
        if (!foreign.handovers.isEmpty() || unseen.areLost(position, to)) {
            return false;
        }
        boolean isUnseenAfter = unseen.between(cell, own, position, to);
        if (from != Call.NEVER) {
            boolean isUnseenBefore = unseen.between(cell, own, from, position);
            if (own.isSame(before > 0 ? own.value(before - 1, true) : firstValue(cell, own), later)) {
                return !(isUnseenBefore && isUnseenAfter)
                        && unseen.assignmentsSince(cell, from) < 2
                        && !mayHaveRestored(cell, foreign, later);
            }
            // The values differ, so there is a writer that the record does not see. It may have come at any time.
            if (!isUnseenBefore && unseen.stampAt(from) == unseen.stampAt(position)) {
                return false;
            }
        }
        // Another thread writes a final field only while it constructs the object.
        return cell instanceof Cell.OfField of
                && !isUnseenAfter
                && (foreign.writes.isEmpty() || UnseenWrites.isFinal(cell))
                && unseen.areImpossible(of, targetOf(cell), position);
    }

    /** Returns what a cell held when its object was created, or {@link Held#LOST} if that is not proved. */
    private @Nullable Object firstValue(Cell cell, CellHistory own) {
        Object[] source = own.copiedFrom;
        if (cell instanceof Cell.OfArray of && source != null && of.index() < source.length) {

            Past.Reading copied = at(own.madeAt).read(new Cell.OfArray(source, of.index()), source[of.index()]);
            return copied.isNow() ? Held.LOST : copied.value();
        }
        return own.first;
    }

    /** Returns whether every write to a cell since its object's creation leaves an event, if this thread makes it. */
    private boolean isBornInView(Cell cell) {
        Class<?> type = cell instanceof Cell.OfField of ? of.field().getDeclaringClass() : null;
        return type == null || classes.isRecorded(type) || classes.isRecordedContainer(type);
    }

    /** Returns whether another thread may have changed a cell, and then put the given value back. */
    private static boolean mayHaveRestored(Cell cell, CellHistory foreign, @Nullable Object value) {
        Class<?> holder = cell instanceof Cell.OfField of ? of.field().getDeclaringClass() : cell.type();
        // The values that are logged for an atomic write are read around it, so they may belong to another thread's.
        boolean isRacy = ClassOrigins.isJdk(holder) && holder.getName().startsWith("java.util.concurrent");
        return IntStream.range(0, foreign.writes.size())
                .anyMatch(it -> isRacy || foreign.isSame(foreign.value(it, true), value));
    }

    /** Rebuilds a string builder's text: its present text with each later cut undone, up to the length that it had. */
    private synchronized @Nullable String textOf(Object builder, View view) {
        Cell count = new Cell.OfField(Objects.requireNonNull(Cell.OfField.find(builder.getClass(), "count")), builder);
        Past.Reading length = read(count, count.value(), view);
        long position = view.position;
        if (length.isNow()) {
            return null;
        }
        if (position < timeline.end
                && (Objects.requireNonNull(othersIndex).sorted(builder).others().stream()
                                .anyMatch(BuilderText::isCut)
                        || of(count).own().handedBetween(position, timeline.end) != Call.NEVER
                        || unseen.areLost(position, timeline.end)
                        || unseen.mayHaveFailed(position, timeline.end)
                        || unseen.isChangedAtAStop(builder, position))) {
            return null;
        }
        List<EventIndex.Place> events =
                Objects.requireNonNull(ownIndex).sorted(builder).others();
        view.latestSource = Math.max(view.latestSource, BuilderText.lastCut(events, position));
        String text = BuilderText.withCutsUndone(builder, events, position);
        int end = (Integer) Objects.requireNonNull(length.value());
        return text != null && end <= text.length() ? text.substring(0, end) : null;
    }

    static boolean isSame(@Nullable Object one, @Nullable Object other, String descriptor) {
        return SlotValues.isReference(descriptor) ? one == other : Objects.equals(one, other);
    }

    /** Returns the object under which the events about a cell are logged. */
    private static Object targetOf(Cell cell) {
        return cell instanceof Cell.OfField of
                ? Objects.requireNonNullElse(of.owner(), of.field().getName())
                : ((Cell.OfArray) cell).array();
    }

    synchronized Histories of(Cell cell) {
        if (ownIndex == null || othersIndex == null) {
            ownIndex = new EventIndex(timeline.spans(), timeline.table);
            othersIndex = new EventIndex(unseen.ofOtherThreads(), timeline.table);
        }
        Object target = targetOf(cell);
        Object key = cell instanceof Cell.OfField of ? of.field() : ((Cell.OfArray) cell).index();
        Map<Object, Histories> cells = known.get(target);
        if (cells == null) {
            cells = new HashMap<>();
            known.put(target, cells);
            ownIndex.about(target);
            unseen.refresh();
        }
        Histories histories = cells.get(key);
        if (histories == null) {
            histories = new Histories(
                    new CellHistory(cell, ownIndex.sorted(target), timeline.offsets),
                    new CellHistory(cell, othersIndex.sorted(target), timeline.offsets));
            cells.put(key, histories);
        }
        return histories;
    }
}
