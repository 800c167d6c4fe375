package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import io.rtdebug.agent.breakpoint.Breakpoint;
import io.rtdebug.agent.breakpoint.BreakpointIndex;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.console.eval.Snippet;
import io.rtdebug.console.eval.Thrown;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.model.Refusal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds where the breakpoints, as they are set now, would have stopped. It counts no hit. */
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

    /** One look through the record. */
    final class Search implements Timeline.LineTest {
        private final Walk walk;
        /** Sorted. */
        private final int[] sites = index.stoppingSites();

        private final Map<Integer, Map<Breakpoint, Snippet>> conditions = new HashMap<>();
        private final Map<Long, String> doubts = new HashMap<>();

        private Search(Walk walk) {
            this.walk = walk;
        }

        boolean mayHave(Span span) {
            // A method's breakpoint is at its first line, which may be the chunk's first event.
            boolean found = span.chunk.stack != null && span.chunk.stack.lineSite == Call.NO_SITE;
            for (int at = 0; at < span.size && !found && sites.length > 0; at++) {
                int tag = Events.tag(span.events[at]);
                found = (tag == EventLog.LINE || tag == EventLog.ENTER) && isSet((int) span.events[at]);
            }
            return found;
        }

        private boolean isSet(int site) {
            return Arrays.binarySearch(sites, site) >= 0;
        }

        @Override
        public boolean accepts(Replay replay, Call call) {
            return stopsAt(call.lineSite, call)
                    || (replay.previousLine() == Call.NO_SITE && stopsAt(call.entrySite, call));
        }

        private boolean stopsAt(int site, Call call) {
            if (isSet(site)) {
                console.get().evaluator().cancellation().check();
                for (Breakpoint breakpoint : index.stoppingAt(site)) {
                    if (breakpoint.spec.condition() == null || holds(breakpoint, breakpoint.spec.condition(), call)) {
                        return true;
                    }
                }
            }
            return false;
        }

        /** One that the record cannot decide holds, with a doubt for the user to settle. */
        private boolean holds(Breakpoint breakpoint, String condition, Call call) {
            Frame frame = new PastFrame(call, walk.timeline.heap.at(call.lineAt), walk);
            String doubt;
            try {
                Past.Reading result = conditions
                        .computeIfAbsent(call.lineSite, any -> new HashMap<>())
                        .computeIfAbsent(
                                breakpoint,
                                any -> console.get().evaluator().compile(condition, Snippet.Form.CONDITION, frame))
                        .read(frame);
                if (!result.isNow()) {
                    return Boolean.TRUE.equals(result.value());
                }
                doubt = "it uses a value that the record has only as it is now";
            } catch (Thrown countsAsFalse) {
                return false;
            } catch (Refusal refusal) {
                doubt = refusal.getMessage();
            }
            doubts.put(call.lineAt, "the condition of " + breakpoint.title() + " cannot be decided here: " + doubt);
            return true;
        }

        @Nullable
        String doubtAt(long line) {
            return doubts.get(line);
        }
    }
}
