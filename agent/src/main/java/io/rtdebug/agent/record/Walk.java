package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.agent.site.Site;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Variable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Matches the frames on a paused thread's real stack with the calls in that thread's record of past events. A position
 * is the index of an event in the record. A level is the index of a frame, with 0 for the innermost.
 */
final class Walk {
    final Timeline timeline;
    final List<Frame> liveFrames;
    final Predicate<String> isSkipped;
    final PastBreakpoints breakpoints;
    /**
     * The position that stands for the present, where the thread is really stopped. It is the start of the thread's
     * current line if nothing has been recorded since that line started, and otherwise the end of the record.
     */
    final long present;
    /** The recorded call of each live frame, by level. An entry is null if that frame is not recorded. */
    private final List<@Nullable Call> liveCalls = new ArrayList<>();

    private final Map<Long, Integer> levels = new HashMap<>();
    private final Map<Integer, Site> sites = new HashMap<>();

    Walk(Timeline timeline, List<Frame> liveFrames, Predicate<String> isSkipped, PastBreakpoints breakpoints) {
        this.timeline = timeline;
        this.liveFrames = liveFrames;
        this.isSkipped = isSkipped;
        this.breakpoints = breakpoints;
        Call innermost = timeline.stackAfter(timeline.end - 1);
        if (!liveFrames.isEmpty() && !isAt(innermost, liveFrames.get(0))) {
            // Either this is a post-mortem stop, whose frames have already ended, or the top frame is not recorded.
            Frame top = liveFrames.get(0);
            long line =
                    endsInThrow() ? timeline.lineBefore(timeline.end, (replay, call) -> isAt(call, top)) : Call.NEVER;
            innermost = line == Call.NEVER ? innermost : timeline.stackAfter(line);
        }
        matchFramesToCalls(innermost);
        Call top = liveCalls.isEmpty() ? null : liveCalls.get(0);
        present = top != null && top.lineAt == timeline.ownEventBefore(timeline.end) ? top.lineAt : timeline.end;
    }

    private boolean endsInThrow() {
        long last = timeline.ownEventBefore(timeline.end);
        int tag = last == Call.NEVER ? EventLog.VALUE : Events.tag(timeline.event(last));
        return tag == EventLog.THROW || tag == EventLog.OVERFLOW;
    }

    private void matchFramesToCalls(@Nullable Call innermost) {
        Call call = innermost;
        for (Frame frame : liveFrames) {
            while (call != null
                    && call.lineSite == Call.NO_SITE
                    && call.entrySite != Call.NO_SITE
                    && site(call.entrySite).line() < 0
                    && !isAt(call, frame)) {
                // Skip a forwarding method that the 'reload' command generated. Its call is recorded, but the live
                // frames leave it out.
                call = call.caller;
            }
            boolean isIt = isAt(call, frame);
            liveCalls.add(isIt ? call : null);
            if (isIt && call != null) {
                levels.put(call.id, liveCalls.size() - 1);
                call = call.caller;
            }
        }
    }

    private boolean isAt(@Nullable Call call, Frame frame) {
        return call != null && site(call.lastSite()).isIn(frame);
    }

    Site site(int id) {
        return sites.computeIfAbsent(id, timeline.table::site);
    }

    @Nullable
    Call liveCall(int level) {
        return liveCalls.get(level);
    }

    /**
     * Returns the unrecorded live frames between a call and its nearest recorded caller. The list is empty if the call
     * has ended.
     */
    List<Frame> unrecordedCallersOf(Call call) {
        int first = levels.getOrDefault(call.id, liveFrames.size() - 1) + 1;
        int end = first;
        while (end < liveFrames.size() && liveCalls.get(end) == null) {
            end++;
        }
        return liveFrames.subList(first, end);
    }

    /**
     * Returns a variable's value from the live frame, provided that the call is still running and has not stored to the
     * variable since the snapshot {@code then}. Otherwise returns {@link Held#LOST}.
     *
     * @param then a snapshot of the call at a past position
     */
    @Nullable
    Object unchangedSince(Call then, VariableLayout.Local local) {
        Integer level = levels.get(then.id);
        Call now = level == null ? null : liveCalls.get(level);
        if (level == null || now == null || now.storedAt(local.slot()) != then.storedAt(local.slot())) {
            return Held.LOST;
        }
        Frame live = liveFrames.get(level);
        Variable same = Stream.concat(Stream.ofNullable(live.self()), live.variables().stream())
                .filter(it -> it.name().equals(local.name())
                        && it.descriptor().equals(local.descriptor())
                        && it.isAvailable())
                .findFirst()
                .orElse(null);
        return same == null ? Held.LOST : same.value();
    }
}
