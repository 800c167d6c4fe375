package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import io.rtdebug.agent.breakpoint.Breakpoint;
import io.rtdebug.agent.breakpoint.BreakpointHistory;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.site.SiteKind;
import io.rtdebug.console.eval.Evaluator;
import io.rtdebug.console.model.Stop;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One search through a thread's recorded events for the nearest hit of a breakpoint. A position is the index of an
 * event, and a site is a numbered place in the code.
 */
final class HitSearch {
    /** The breakpoints with a hit that cannot be shown, because no recorded call was running at the time. */
    final Set<Breakpoint> unshown = new LinkedHashSet<>();

    private final Walk walk;
    private final Evaluator evaluator;
    private final PastWrites writes;
    private final PastThrows exceptions;

    /** The ids of the sites that have a line or method breakpoint, sorted. */
    private final int[] sites;

    /** The conditions of the breakpoints at each site, in the same order as {@code sites}. */
    private final List<List<PastCondition>> atSites;

    private final Map<Compiled, PastCondition> conditions = new HashMap<>();

    /**
     * A condition of a watchpoint or a {@code catch} is compiled for each line, and each type of value or exception.
     */
    private record Compiled(Breakpoint breakpoint, int site, String descriptor) {}

    HitSearch(Walk walk, Map<Breakpoint, BreakpointHistory.Places> breakpoints, Evaluator evaluator, Stop stop) {
        this.walk = walk;
        this.evaluator = evaluator;
        writes = new PastWrites(walk, breakpoints.keySet());
        exceptions = new PastThrows(walk, breakpoints.keySet(), stop);
        Map<Integer, List<PastCondition>> bySite = new TreeMap<>();
        breakpoints.forEach((breakpoint, places) -> {
            for (Site site : places.sites()) {
                if (site.kind() != SiteKind.WRITE) {
                    bySite.computeIfAbsent(site.id(), id -> new ArrayList<>())
                            .add(new PastCondition(breakpoint, walk, evaluator));
                }
            }
        });
        sites = bySite.keySet().stream().mapToInt(it -> it).toArray();
        atSites = List.copyOf(bySite.values());
    }

    @Nullable
    PastHit before(long position) {
        List<Span> spans = walk.timeline.spans();
        PastHit hit = null;
        for (int at = spans.size() - 1; at >= 0 && hit == null; at--) {
            Span span = spans.get(at);
            hit = search(span, 0, Math.min(span.size, position - span.first()), true);
        }
        return hit;
    }

    @Nullable
    PastHit after(long position) {
        List<Span> spans = walk.timeline.spans();
        PastHit hit = null;
        for (int at = 0; at < spans.size() && hit == null; at++) {
            Span span = spans.get(at);
            hit = search(span, Math.max(0, position + 1 - span.first()), span.size, false);
        }
        return hit;
    }

    /** Returns the first or the last hit among the events of a block from index {@code from} up to {@code to}. */
    private @Nullable PastHit search(Span span, long from, long to, boolean wantsLast) {
        if (from >= to) {
            return null;
        }
        boolean hasOthers = writes.mayBeIn(span) || exceptions.mayBeIn(span);
        if (!hasOthers && !mayHaveLine(span)) {
            return null;
        }
        PastHit found = null;
        Replay replay = new Replay(span).upTo((int) from);
        for (int index = (int) from; index < to && (found == null || wantsLast); index++) {
            PastHit hit = hasOthers ? inMidLine(span, index, replay.top()) : null;
            if (replay.apply(index) == EventLog.LINE) {
                Call call = Objects.requireNonNull(replay.top());
                hit = atSite(call.lineSite, call);
                hit = hit == null && replay.previousLine() == Call.NO_SITE ? atSite(call.entrySite, call) : hit;
            }
            found = hit != null ? hit : found;
        }
        return found;
    }

    private boolean mayHaveLine(Span span) {
        // A method breakpoint stops at the method's first line. That line may be in this block of events even though
        // the method's entry was in the previous block.
        boolean found = span.chunk.stack != null && span.chunk.stack.lineSite == Call.NO_SITE;
        for (int site : sites) {
            found = found || hasPayload(span, site);
        }
        return found;
    }

    /**
     * Returns whether any event has the site's id as its payload (the low 32 bits). An event whose payload is not a
     * site id may match by chance, which only costs a needless replay of the block.
     */
    private static boolean hasPayload(Span span, int site) {
        long[] events = span.events;
        for (int at = span.size - 1; at >= 0; at--) {
            if ((int) events[at] == site) {
                return true;
            }
        }
        return false;
    }

    private @Nullable PastHit atSite(int site, Call call) {
        int at = Arrays.binarySearch(sites, site);
        if (at >= 0) {
            for (PastCondition condition : atSites.get(at)) {
                PastHit hit = condition.test(call, call.lineAt, List.of());
                if (hit != null) {
                    return hit;
                }
            }
        }
        return null;
    }

    /** Returns the hit of a field watchpoint or a {@code catch} at an event, given the innermost call before it. */
    private @Nullable PastHit inMidLine(Span span, int index, @Nullable Call innermost) {
        int tag = Events.tag(span.events[index]);
        if (!PastWrites.isOfField(tag) && !PastThrows.isOfException(tag)) {
            return null;
        }
        Call call = innermost;
        while (call != null && call.lineSite == Call.NO_SITE) {
            call = call.caller;
        }
        for (PastHit maybe :
                PastWrites.isOfField(tag) ? writes.at(span, index, call) : exceptions.at(span.first() + index)) {
            if (call == null) {
                unshown.add(maybe.breakpoint());
                continue;
            }
            Compiled key = new Compiled(
                    maybe.breakpoint(), call.lineSite, maybe.extras().get(0).descriptor());
            PastHit hit = conditions
                    .computeIfAbsent(key, it -> new PastCondition(it.breakpoint(), walk, evaluator))
                    .test(call, maybe.position(), maybe.extras());
            if (hit != null) {
                return maybe.doubt() != null ? maybe : hit;
            }
        }
        return null;
    }
}
