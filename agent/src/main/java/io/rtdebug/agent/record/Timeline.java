package io.rtdebug.agent.record;

import io.rtdebug.agent.site.ProbeTable;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The recorded events of a paused thread, from the oldest event up to the stop. A position is the index of an event,
 * counted from the thread's first event. The events are read in blocks, the {@link Span}s.
 */
final class Timeline {
    final ProbeTable table;
    final FieldOffsets offsets;
    final HeapHistory heap;
    final ThreadRecord.Start start;
    /** The position after the last event. */
    final long end;

    private volatile List<Span> spans;

    record Contents(ThreadRecord owner, List<Span> spans, ThreadRecord.Start start) {}

    /**
     * A condition that a search checks at each recorded execution of a line. It is checked when the {@link Replay} has
     * just applied the event that starts the line.
     */
    interface LineTest {
        boolean accepts(Replay replay, Call call);
    }

    Timeline(Contents contents, ProbeTable table, Store store, FieldOffsets offsets, RecordedClasses classes) {
        this.table = table;
        this.offsets = offsets;
        spans = contents.spans();
        start = contents.start();
        end = spans.isEmpty() ? 0 : spans.get(spans.size() - 1).end();
        heap = new HeapHistory(this, new UnseenWrites(this, store, contents.owner(), classes), classes);
    }

    /**
     * Releases the events, because the thread is resuming. Code that the user typed while viewing the past may still
     * refer to this timeline, and must not keep the events alive through it.
     */
    void close() {
        spans = List.of();
        heap.forget();
    }

    boolean isClosed() {
        return spans.isEmpty();
    }

    /** Returns the blocks of events, oldest first. */
    List<Span> spans() {
        return spans;
    }

    boolean has(long position) {
        return position >= spans.get(0).first();
    }

    Span spanOf(long position) {
        int low = 0;
        for (int high = spans.size() - 1; low < high; ) {
            int middle = (low + high + 1) >>> 1;
            if (spans.get(middle).first() <= position) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return spans.get(low);
    }

    long event(long position) {
        Span span = spanOf(position);
        return span.events[(int) (position - span.first())];
    }

    /** Returns an immutable snapshot of the innermost call just after the event at a position, or null if none. */
    @Nullable
    Call stackAfter(long position) {
        Span span = spanOf(Math.max(position, 0));
        return new Replay(span)
                .upTo((int) Math.min(position + 1 - span.first(), span.size))
                .frozen();
    }

    /** Returns the position of the last event of recorded code before a position, or {@link Call#NEVER}. */
    long ownEventBefore(long position) {
        long at = position - 1;
        while (!spans.isEmpty() && has(at) && Events.isAside(event(at))) {
            at--;
        }
        return !spans.isEmpty() && has(at) ? at : Call.NEVER;
    }

    long firstLine() {
        return lineAfter(Call.NEVER, (replay, call) -> true);
    }

    /** Returns the position of the first line after {@code position} that passes the test, or {@link Call#NEVER}. */
    long lineAfter(long position, LineTest test) {
        for (Span span : spans) {
            if (span.end() > position + 1) {
                Replay replay = new Replay(span).upTo((int) Math.max(0, position + 1 - span.first()));
                for (int index = replay.nextLine(); index < span.size; index = replay.nextLine()) {
                    if (test.accepts(replay, Objects.requireNonNull(replay.top()))) {
                        return span.first() + index;
                    }
                }
            }
        }
        return Call.NEVER;
    }

    /** Returns the position of the last line before {@code position} that passes the test, or {@link Call#NEVER}. */
    long lineBefore(long position, LineTest test) {
        return lineBefore(position, span -> true, test);
    }

    /** @param mayHave returns false for a block of events that has no matching line, and so need not be replayed */
    long lineBefore(long position, Predicate<Span> mayHave, LineTest test) {
        long found = Call.NEVER;
        for (int at = spans.size() - 1; at >= 0 && found == Call.NEVER; at--) {
            Span span = spans.get(at);
            if (span.first() < position && mayHave.test(span)) {
                Replay replay = new Replay(span);
                long limit = Math.min(span.size, position - span.first());
                for (int index = replay.nextLine(); index < limit; index = replay.nextLine()) {
                    found = test.accepts(replay, Objects.requireNonNull(replay.top())) ? span.first() + index : found;
                }
            }
        }
        return found;
    }

    /**
     * Returns whether a step would stop at the line that the replay has just applied. A step does not stop if the
     * call's previous line has the same line number.
     */
    boolean isStep(Replay replay, Call call) {
        return replay.previousLine() == Call.NO_SITE || table.line(replay.previousLine()) != table.line(call.lineSite);
    }

    String whyNothingEarlier() {
        return switch (start) {
            case RECORDING -> "this is the start of the record";
            case TEST -> "this is the start of the record, which begins anew with each test";
            case LIMIT ->
                "this is the start of the record: older lines were dropped, and a larger recordLimit keeps more";
            case MEMORY ->
                "this is the start of the record: older lines were dropped when memory or the stack ran short";
        };
    }
}
