package io.rtdebug.agent.record;

import io.rtdebug.agent.breakpoint.Breakpoint;
import io.rtdebug.agent.breakpoint.BreakpointHistory;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.Site;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.model.Stop;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds where the breakpoints, as they are set now, would have stopped a paused thread, and tells the user which of
 * their hits the record may lack. The breakpoints' hit counts are not changed.
 */
record PastBreakpoints(BreakpointHistory history, LazyConsole console, RecordedClasses recorded, Stop stop) {
    /**
     * The outcome of a search.
     *
     * @param hit null if the search came to the end of the record
     */
    record Found(@Nullable PastHit hit, List<String> notes) {}

    /** @param goal one more breakpoint, for this search only */
    Found search(Walk walk, long from, boolean backwards, @Nullable BreakpointSpec goal) {
        Map<Breakpoint, BreakpointHistory.Places> places = new LinkedHashMap<>();
        Stream.concat(Stream.ofNullable(goal).map(it -> history.goal(it, recorded::has)), history.stopping().stream())
                .forEach(it -> places.put(it, history.placesOf(it)));
        HitSearch search = new HitSearch(walk, places, console.get().evaluator(), stop);
        PastHit hit = backwards ? search.before(from) : search.after(from);
        long to = hit != null ? hit.position() : backwards ? 0 : walk.timeline.end;
        List<String> notes = new ArrayList<>();
        if (hit != null && hit.doubt() != null && to < walk.present) {
            notes.add(hit.doubt().get());
        }
        if (goal != null && (hit == null || hit.breakpoint().number != 0)) {
            notes.add(
                    hit != null && to < walk.present
                            ? hit.breakpoint().title() + " came before " + goal.location()
                            : "the record has no " + (backwards ? "earlier" : "later") + " stop at " + goal.location());
        }
        search.unshown.forEach(it -> notes.add(it.title() + " was hit in a call that is not recorded"));
        places.forEach((breakpoint, its) -> {
            String why = whyIncomplete(breakpoint, its.sites());
            if (why == null
                    && breakpoint.spec.location() instanceof Location.Field
                    && walk.timeline.heap.unseen.ofOtherThreads().stream()
                            .anyMatch(new PastWrites(walk, List.of(breakpoint))::hasWrite)) {
                why = "another thread has written the field too, and each thread has a past of its own";
            }
            if (why == null && ran(its.unmapped(), walk, Math.min(from, to), Math.max(from, to))) {
                why = "its line has no counterpart in the code that ran before the reload";
            }
            if (why != null) {
                notes.add("hits of " + breakpoint.title() + " may have been passed over: " + why);
            }
        });
        return new Found(hit, notes);
    }

    private @Nullable String whyIncomplete(Breakpoint breakpoint, Set<Site> sites) {
        if (breakpoint.spec.location() instanceof Location.Field field) {
            if (recorded.fields.mayBeWrittenUnseen(field.field())) {
                return "a handle, or a method that is not recorded, may write a field of that name";
            }
        } else if (breakpoint.spec.kind() == BreakpointSpec.Kind.WATCH) {
            return "only 'watch field' works in the past";
        }
        return sites.stream()
                .map(Site::owner)
                .filter(it -> it.loader() != null && !recorded.has(it.type()))
                .map(it -> it.name().replace('/', '.') + " is not recorded")
                .findFirst()
                .orElse(null);
    }

    /** Returns whether a line of one of the given versions of classes started between two positions. */
    private static boolean ran(Set<ProbedClass> versions, Walk walk, long from, long to) {
        return !versions.isEmpty()
                && walk.timeline.lineBefore(
                                to,
                                span -> span.end() > from,
                                (replay, call) -> call.lineAt > from
                                        && versions.contains(
                                                walk.site(call.lineSite).owner()))
                        != Call.NEVER;
    }
}
