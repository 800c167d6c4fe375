package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import io.rtdebug.agent.boot.bridge.JdkRecording;
import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.console.jvm.Interventions;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.reload.Edits;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tells what may have written to the heap without leaving a write in the paused thread's record: another thread, code
 * that is not recorded, or the user. A position is the index of an event in that record.
 */
final class UnseenWrites {
    private final Timeline timeline;
    private final Store store;
    private final ThreadRecord own;
    private final RecordedClasses classes;

    /** The positions at which the JDK's writes began to be left out, in order. */
    private @Nullable List<Long> gaps;

    private List<Span> withoutObjects = List.of();

    UnseenWrites(Timeline timeline, Store store, ThreadRecord own, RecordedClasses classes) {
        this.timeline = timeline;
        this.store = store;
        this.own = own;
        this.classes = classes;
    }

    /**
     * Returns the other threads' blocks of events as they are now. A thread may still be appending to a block, so its
     * latest events may be missing. Nothing orders these events with the paused thread's.
     */
    List<Span> ofOtherThreads() {
        List<Span> spans = new ArrayList<>();
        for (Chunk chunk : store.all()) {
            long[] events = chunk.owner == own ? null : chunk.events.get();
            if (events != null) {
                spans.add(new Span(chunk, events, events.length));
            }
        }
        return spans;
    }

    /** Looks again at which blocks of events have lost their objects, which may change with any garbage collection. */
    void refresh() {

        withoutObjects = timeline.spans().stream()
                .filter(it -> it.chunk.objects.get() == null)
                .toList();
    }

    /** Returns whether the record has lost the objects of some events between two positions, and so their writes. */
    boolean areLost(long from, long to) {
        return !withoutObjects.isEmpty() && withoutObjects.stream().anyMatch(it -> it.end() > from && it.first() < to);
    }

    /** Returns whether the JDK may have failed to log a write between two positions, for lack of stack or heap. */
    boolean mayHaveFailed(long from, long to) {
        Span last = timeline.spanOf(to);
        int after = last.end() == timeline.end ? JdkRecording.failures : timeline.spanOf(last.end()).chunk.failures;
        return timeline.spanOf(from).chunk.failures != after;
    }

    /** Returns whether code on this thread may have written a cell between two positions, leaving no write. */
    boolean between(Cell cell, CellHistory history, long from, long to) {
        boolean isJdksToWrite = cell instanceof Cell.OfField of
                ? ClassOrigins.isJdk(of.field().getDeclaringClass())
                : !cell.type().isPrimitive() || cell.type() == long.class;
        return history.handedBetween(from, to) != Call.NEVER
                || history.givenAwayAt < to
                || areLost(from, to)
                || (isJdksToWrite
                        && (mayHaveFailed(from, to) || CellHistory.lastBetween(gaps(), from, to) != Call.NEVER))
                || (cell instanceof Cell.OfField of && classes.fields.isWrittenByUnrecordableCode(of.field()));
    }

    private List<Long> gaps() {
        if (gaps == null) {
            gaps = new ArrayList<>();
            for (Span span : timeline.spans()) {
                for (int index = 0; index < span.size; index++) {
                    if (Events.tag(span.events[index]) == EventLog.GAP) {
                        gaps.add(span.first() + index);
                    }
                }
            }
        }
        return gaps;
    }

    boolean isLocaleUnchangedSince(long position) {
        return timeline.spanOf(position).chunk.openedAt - JdkRecording.localeSetAt > 0;
    }

    /** Returns how many times the user had intervened before a position; see {@link Interventions}. */
    long stampAt(long position) {
        return timeline.spanOf(position).chunk.stamp;
    }

    /** Returns whether typed code has changed an object since a position, by reflection or as a string builder. */
    boolean isChangedAtAStop(Object target, long position) {
        Long stamp = store.changedAtAStop.get(target);
        return stamp != null && stamp > stampAt(position);
    }

    /** Returns how often the user has assigned a field of this name since a position: 0, 1, or 2 for more often. */
    int assignmentsSince(Cell cell, long position) {
        return cell instanceof Cell.OfField of && !ClassOrigins.isJdk(of.field().getDeclaringClass())
                ? Interventions.assignmentsSince(of.field().getName(), stampAt(position))
                : 0;
    }

    /**
     * Returns whether, since a position, a field can have been written only by code that logs its writes or hands the
     * object over. That never holds for an array or a container of the JDK, which any thread may change unseen.
     */
    boolean areImpossible(Cell.OfField cell, Object target, long position) {
        Field field = cell.field();
        Class<?> type = field.getDeclaringClass();
        long stamp = stampAt(position);
        if (assignmentsSince(cell, position) > 0 || isChangedAtAStop(target, position)) {
            return false;
        }
        if (isFinal(cell)) {
            return cell.owner() != null || Interventions.formerClassFile(type, stamp) == null;
        }
        // A volatile field is what a field updater or a VarHandle writes. A reload moves some code out of its class.
        return stamp == Interventions.stamp()
                && !Modifier.isVolatile(field.getModifiers())
                && Edits.of(type) == null
                && classes.recordsAllWritersOf(field)
                && !store.haveOthersLostEvents(own.threadId, timeline.spanOf(position).chunk.openedAt);
    }

    static boolean isFinal(Cell cell) {
        return cell instanceof Cell.OfField of && Modifier.isFinal(of.field().getModifiers());
    }
}
