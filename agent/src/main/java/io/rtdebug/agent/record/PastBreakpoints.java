package io.rtdebug.agent.record;

import io.rtdebug.agent.breakpoint.Breakpoint;
import io.rtdebug.agent.breakpoint.BreakpointIndex;
import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.Snippet;
import io.rtdebug.console.model.Past;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Searches a thread's record of past events for the lines at which the breakpoints, as they are set now, would have
 * stopped. The breakpoints' hit counts are not changed.
 */
public final class PastBreakpoints {
    private final BreakpointIndex index;
    private final LazyConsole console;

    public PastBreakpoints(BreakpointIndex index, LazyConsole console) {
        this.index = index;
        this.console = console;
    }

    Search search(Walk walk) {
        return new Search(walk);
    }

    /** A breakpoint at one site (a numbered place in the code), with its condition compiled for that site. */
    private final class Stopper {
        final Breakpoint breakpoint;
        private @Nullable Snippet condition;
        /**
         * The locals that the condition takes as parameters, or null if evaluating the condition needs a whole stack
         * frame.
         */
        private @Nullable List<VariableLayout.Local> used;

        Stopper(Breakpoint breakpoint) {
            this.breakpoint = breakpoint;
        }

        Past.Reading evaluate(Call call, Walk walk) throws Thrown {
            Past past = walk.timeline.heap.at(call.lineAt);
            if (condition == null) {
                PastFrame frame = new PastFrame(call, past, walk);
                condition = console.get()
                        .evaluator()
                        .compile(Objects.requireNonNull(breakpoint.spec.condition()), Snippet.Form.CONDITION, frame);
                List<VariableLayout.Local> found = condition.parameters().stream()
                        .flatMap(name -> frame.scope().locals().stream()
                                .filter(it -> it.name().equals(name)))
                        .toList();
                used = condition.handle() != null
                                && found.size() == condition.parameters().size()
                        ? found
                        : null;
            }
            @Nullable Object[] arguments = new Object[used == null ? 0 : used.size()];
            boolean isAtHand = used != null;
            for (int at = 0; used != null && at < arguments.length; at++) {
                arguments[at] = call.value(used.get(at).slot(), used.get(at).descriptor());
                isAtHand &= arguments[at] != Held.LOST;
            }
            return isAtHand ? condition.read(past, arguments) : condition.read(new PastFrame(call, past, walk));
        }
    }

    /** One search through the record. */
    final class Search implements Timeline.LineTest {
        private final Walk walk;
        /** The ids of the sites that have a breakpoint, sorted. */
        private final int[] sites = index.stoppingSites();

        /** The breakpoints at each site, in the same order as {@code sites}. */
        private final List<List<Stopper>> stoppers = Arrays.stream(sites)
                .mapToObj(site ->
                        index.stoppingAt(site).stream().map(Stopper::new).toList())
                .toList();

        private final Map<Long, String> doubts = new HashMap<>();

        private Search(Walk walk) {
            this.walk = walk;
        }

        boolean mayHave(Span span) {
            // A method breakpoint stops at the method's first line. That line may be in this block of events even
            // though the method's entry was in the previous block.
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

        @Override
        public boolean accepts(Replay replay, Call call) {
            return stopsAt(call.lineSite, call)
                    || (replay.previousLine() == Call.NO_SITE && stopsAt(call.entrySite, call));
        }

        private boolean stopsAt(int site, Call call) {
            int at = Arrays.binarySearch(sites, site);
            if (at >= 0) {
                console.get().evaluator().cancellation().check();
                for (Stopper stopper : stoppers.get(at)) {
                    if (stopper.breakpoint.spec.condition() == null || holds(stopper, call)) {
                        return true;
                    }
                }
            }
            return false;
        }

        /**
         * Returns whether the breakpoint's condition was true. A condition that cannot be decided from the record
         * counts as true, and a note that says why is saved for the user.
         */
        private boolean holds(Stopper stopper, Call call) {
            String doubt;
            try {
                Past.Reading result = stopper.evaluate(call, walk);
                if (!result.isNow()) {
                    return Boolean.TRUE.equals(result.value());
                }
                doubt = "it uses a value that the record has only as it is now";
            } catch (Thrown countsAsFalse) {
                return false;
            } catch (Refusal refusal) {
                doubt = refusal.getMessage();
            }
            doubts.put(
                    call.lineAt,
                    "the condition of " + stopper.breakpoint.title() + " cannot be decided here: " + doubt);
            return true;
        }

        @Nullable
        String doubtAt(long line) {
            return doubts.get(line);
        }
    }
}
