package io.rtdebug.agent.record;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Moment;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.model.Stepping;
import io.rtdebug.console.render.Listing;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One point in a paused thread's recorded history, and the steps that lead from it to other points. A position is the
 * index of an event in the record. A level is the index of a frame, with 0 for the innermost.
 */
final class RecordedMoment implements Moment {
    final Walk walk;
    final long position;
    private final boolean isPresent;

    /**
     * Whether this moment is just before a write or a throw, or else at the real stop, rather than at a line's start.
     */
    private final boolean isMidLine;

    private final List<Frame> frames = new ArrayList<>();

    private RecordedMoment(Walk walk, long position, boolean isPresent, List<PastFrame.Extra> extras) {
        this.walk = walk;
        this.position = position;
        this.isPresent = isPresent;
        isMidLine = isPresent || !extras.isEmpty();
        Past past = walk.timeline.heap.at(isPresent ? walk.timeline.end : position);
        if (isPresent) {
            walk.liveFrames.forEach(it -> frames.add(new WaitingFrame(it, past)));
            return;
        }
        for (Call call = walk.timeline.stackAfter(isMidLine ? position - 1 : position);
                call != null;
                call = call.caller) {
            if (call.lineSite != Call.NO_SITE) {
                frames.add(new PastFrame(call, past, walk, frames.isEmpty() ? extras : List.of()));
            }
            walk.unrecordedCallersOf(call).forEach(it -> frames.add(new WaitingFrame(it, past)));
        }
    }

    static RecordedMoment present(Walk walk) {
        return new RecordedMoment(walk, walk.present, true, List.of());
    }

    /**
     * Returns a move to the start of a line, or to the present (where the thread is really stopped) if the line does
     * not start before the present.
     *
     * @param line the position of the line's event
     */
    Move moveTo(long line, @Nullable String remark) {
        return new Move(
                line >= walk.present ? present(walk) : new RecordedMoment(walk, line, false, List.of()), remark);
    }

    @Override
    public boolean isPresent() {
        return isPresent;
    }

    @Override
    public List<Frame> frames() {
        return frames;
    }

    /** Returns the recorded call of the frame at a level, or null if that frame is not recorded. */
    @Nullable
    Call callAt(int level) {
        return isPresent ? walk.liveCall(level) : frames.get(level) instanceof PastFrame frame ? frame.call() : null;
    }

    private @Nullable Call callFrom(int level) {
        return IntStream.range(level, frames.size())
                .mapToObj(this::callAt)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    @Override
    public Move step(Stepping kind, int level, boolean backwards) {
        Timeline timeline = walk.timeline;
        Call selected = callAt(level);
        Call scope = callFrom(kind == Stepping.OUT ? level + 1 : level);
        Call outermost = outermost(callFrom(0));
        if (kind == Stepping.OUT && scope == null && backwards) {
            throw new Refusal(
                    "the caller of this frame is not recorded; 'reverse-step' goes to what ran before, and 'record PATTERN' takes more classes");
        }
        // When going back from the middle of a line, skip the start of that same line. Stopping there would look as if
        // no step had been taken.
        long own = backwards && selected != null && kind != Stepping.OUT && (isMidLine || level > 0)
                ? startOfLine(selected)
                : Call.NEVER;
        Set<Long> inScope = new HashSet<>();
        for (Call call = scope; call != null; call = call.caller) {
            inScope.add(call.id);
        }
        int deepest = scope == null ? 0 : scope.depth;
        Timeline.LineTest ends = (replay, call) -> call.lineAt != own
                && (kind == Stepping.INTO
                        || (call.depth <= deepest && inScope.contains(call.id))
                        // Also stop in a different outermost recorded call, such as a test's set-up method, which an
                        // unrecorded test runner has called.
                        || (call.depth == 0 && (outermost == null || call.id != outermost.id)))
                && timeline.isStep(replay, call)
                && (call.id == (selected == null ? Call.NEVER : selected.id)
                        || !walk.isSkipped.test(walk.site(call.lineSite).owner().name()));
        long found = backwards
                ? timeline.lineBefore(position, span -> kind == Stepping.INTO || mayReach(span, deepest), ends)
                : timeline.lineAfter(position, ends);
        Move move = arriveAt(found, backwards);
        long end = kind == Stepping.OUT && !backwards && selected != null
                ? Outcomes.endOf(timeline, selected.id, position)
                : Call.NEVER;
        Frame frame = frames.get(level);
        Effect outcome = end == Call.NEVER ? null : Outcomes.at(timeline, end, frame, Listing.method(frame) + " ");
        return outcome == null ? move : new Move(move.to(), move.remark(), null, List.of(outcome));
    }

    /**
     * Returns whether a chunk (a block of events) may have a line at the given call depth or shallower. The chunk has
     * no such line if it begins inside a deeper call and the next chunk begins inside that same call.
     */
    private boolean mayReach(Span span, int depth) {
        Call deeper = span.chunk.stack;
        while (deeper != null && deeper.depth > depth + 1) {
            deeper = deeper.caller;
        }
        Call atEnd = walk.timeline.spanOf(span.end()).chunk.stack;
        return deeper == null
                || deeper.depth <= depth
                || span.end() == walk.timeline.end
                || atEnd == null
                || atEnd.find(deeper.id) == null;
    }

    private static @Nullable Call outermost(@Nullable Call innermost) {
        Call call = innermost;
        while (call != null && call.caller != null) {
            call = call.caller;
        }
        return call;
    }

    /**
     * Returns the position at which a call arrived at its current line from another line. A loop within the line may
     * have started the line again since then, and those repeats are ignored.
     */
    private long startOfLine(Call selected) {
        return walk.timeline.lineBefore(
                selected.lineAt + 1,
                span -> mayReach(span, selected.depth),
                (replay, call) -> call.id == selected.id && walk.timeline.isStep(replay, call));
    }

    @Override
    public Move toBreakpoint(boolean backwards, @Nullable BreakpointSpec goal) {
        PastBreakpoints.Found found = walk.breakpoints.search(walk, position, backwards, goal);
        PastHit hit = found.hit();
        if (hit == null || hit.position() >= walk.present) {
            Move move = arriveAt(Call.NEVER, backwards);
            return new Move(move.to(), joined(Stream.concat(found.notes().stream(), Stream.ofNullable(move.remark()))));
        }
        Past past = walk.timeline.heap.at(hit.position());
        return new Move(
                new RecordedMoment(walk, hit.position(), false, hit.extras()),
                joined(found.notes().stream()),
                new Cause(hit.breakpoint().number, hit.breakpoint().spec),
                hit.extras().stream()
                        .map(it -> Origins.effect(it.name(), it.value(), past))
                        .toList());
    }

    private static @Nullable String joined(Stream<String> notes) {
        return notes.reduce((first, next) -> first + "; " + next).orElse(null);
    }

    private Move arriveAt(long line, boolean backwards) {
        if (!backwards) {
            return moveTo(line == Call.NEVER ? walk.present : line, null);
        }
        long first = walk.timeline.firstLine();
        return moveTo(
                line == Call.NEVER ? first : line,
                line == Call.NEVER || line == first ? walk.timeline.whyNothingEarlier() : null);
    }

    @Override
    public Origin originOf(Cell cell, String name) {
        return new Origins(this, name).of(cell);
    }

    @Override
    public Origin originOf(Function<Past, Answer> expression, String name) {
        return new Origins(this, name).of(expression);
    }

    @Override
    public Origin originOf(int level, String variable) {
        return new Origins(this, variable).ofLocal(level);
    }

    @Override
    public List<Line> trail(int count, @Nullable String classes) {
        return new Trail(walk, isPresent ? walk.timeline.end : position, classes).last(count, position);
    }
}
