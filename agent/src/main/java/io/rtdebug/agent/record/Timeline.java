package io.rtdebug.agent.record;

import io.rtdebug.agent.site.ProbeTable;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A paused thread's record, from its oldest event to the stop. */
final class Timeline {
    final ProbeTable table;
    final FieldOffsets offsets;
    final HeapHistory heap;
    final ThreadRecord.Start start;
    /** The position after the last event. */
    final long end;

    private volatile List<Span> spans;

    record Contents(ThreadRecord owner, List<Span> spans, ThreadRecord.Start start) {}

    /** Looks at a line's event, with the replay just past it. */
    interface LineTest {
        boolean accepts(Replay replay, Call call);
    }

    Timeline(Contents contents, ProbeTable table, Store store, FieldOffsets offsets, RecordedClasses classes) {
        this.table = table;
        this.offsets = offsets;
        spans = contents.spans();
        start = contents.start();
        end = spans.isEmpty() ? 0 : spans.get(spans.size() - 1).end();
        heap = new HeapHistory(this, new OtherThreads(store, contents.owner()), classes);
    }

    /** The thread is going on. Code that was typed in the past may still hold this, and is to hold nothing else. */
    void close() {
        spans = List.of();
        heap.forget();
    }

    boolean isClosed() {
        return spans.isEmpty();
    }

    /** Oldest first. */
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

    /** The innermost call once the event at a position has happened; frozen. */
    @Nullable
    Call stackAfter(long position) {
        Span span = spanOf(Math.max(position, 0));
        return new Replay(span)
                .upTo((int) Math.min(position + 1 - span.first(), span.size))
                .frozen();
    }

    long firstLine() {
        return lineAfter(Call.NEVER, (replay, call) -> true);
    }

    /** The position of the first line after another that passes a test, or {@link Call#NEVER}. */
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

    /** As {@link #lineAfter}, for the last one before. */
    long lineBefore(long position, LineTest test) {
        return lineBefore(position, span -> true, test);
    }

    /** @param mayHave false for a chunk that need not be replayed */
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

    /** Whether a step would stop at the line that a replay has just taken: a step does not stop on the line that it is on. */
    boolean isStep(Replay replay, Call call) {
        return replay.previousLine() == Call.NO_SITE || table.line(replay.previousLine()) != table.line(call.lineSite);
    }

    String whyNothingEarlier() {
        return switch (start) {
            case RECORDING -> "this is the start of the record";
            case TEST -> "this is the start of the record, which begins anew with each test";
            case LIMIT ->
                "this is the start of the record: older lines were dropped, and a larger recordLimit keeps more";
            case MEMORY -> "this is the start of the record: older lines were dropped when memory ran short";
        };
    }
}
