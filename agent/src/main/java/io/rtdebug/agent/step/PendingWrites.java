package io.rtdebug.agent.step;

import io.rtdebug.agent.event.Exit;
import io.rtdebug.agent.event.Hit;
import io.rtdebug.agent.event.ProbeListener;
import io.rtdebug.agent.event.SiteInterest;
import io.rtdebug.agent.event.Throw;
import io.rtdebug.agent.frame.CallerWrites;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.SiteKind;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Variable;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Holds the user's assignments to local variables of caller frames. An assignment waits until its frame runs again and
 * reaches a full probe, the inserted code that can copy a frame's locals out and store them back. A frame is identified
 * by its height, which is its position counted from the bottom of the stack.
 */
public final class PendingWrites implements ProbeListener {
    private final SiteInterest interest;
    private final ProbeTable table;
    private final Output output;
    private final ThreadLocal<OfThread> threads = ThreadLocal.withInitial(OfThread::new);

    /** How many frames have assignments waiting, on all threads. */
    private final AtomicInteger waiting = new AtomicInteger();

    private record Writes(Map<String, @Nullable Object> values, Frame frame, Runnable unfollow) {}

    public PendingWrites(SiteInterest interest, ProbeTable table, Output output) {
        this.interest = interest;
        this.table = table;
        this.output = output;
    }

    public CallerWrites ofCurrentThread() {
        return threads.get();
    }

    @Override
    public boolean follows() {
        return !threads.get().byHeight.isEmpty();
    }

    @Override
    public void onHit(Hit hit) {
        if (follows()) {
            threads.get().apply(hit);
        }
    }

    @Override
    public boolean wants(Throwable thrown, Throw.Moment moment, int site) {
        return moment == Throw.Moment.TRAPPED && waiting.get() > 0 && follows();
    }

    /**
     * Applies the assignments that wait for a frame when a call made by that frame throws, before that frame's
     * exception handlers run.
     */
    @Override
    public void onThrow(Throw event) {
        if (event.trap() != null) {
            onHit(event.trap());
        }
    }

    @Override
    public void onExit(Exit exit) {
        if (follows()) {
            threads.get().drop(exit.hit().height());
        }
    }

    private final class OfThread implements CallerWrites {
        private final NavigableMap<Integer, Writes> byHeight = new TreeMap<>();

        @Override
        public Map<String, @Nullable Object> pending(int height) {
            Writes writes = byHeight.get(height);
            return writes == null ? Map.of() : writes.values();
        }

        @Override
        public void add(int height, Frame frame, String name, @Nullable Object value) {
            waiting.addAndGet(byHeight.containsKey(height) ? 0 : 1);
            byHeight.computeIfAbsent(
                            height, key -> new Writes(new HashMap<>(), frame, interest.follow(table.sitesOf(frame))))
                    .values()
                    .put(name, value);
        }

        void apply(Hit hit) {
            Writes writes = hit.isSpilled() ? byHeight.get(hit.height()) : null;
            if (writes != null && hit.site().isIn(writes.frame())) {
                // An assignment to a variable that has gone out of scope is dropped, as it would never be read.
                hit.frame().variables().stream()
                        .filter(it -> writes.values().containsKey(it.name()))
                        .forEach(it -> assign(it, writes.values().get(it.name())));
                // A probe in the middle of a line has only the variables that the rest of the line uses.
                hit.frame().variables().forEach(it -> writes.values().remove(it.name()));
                boolean hasMore = hit.site().kind() == SiteKind.AFTER_CALL
                        && !writes.values().isEmpty();
                drop(hit.height() + (hasMore ? 1 : 0));
            } else {
                drop(hit.height() + 1);
            }
        }

        private void assign(Variable variable, @Nullable Object value) {
            try {
                variable.assign(value);
            } catch (Refusal refusal) {
                output.error(
                        "the assignment to " + variable.name() + " did not reach the program: " + refusal.getMessage());
            }
        }

        /**
         * Forgets the assignments for the frames at or above the given height. Each of those frames has either ended or
         * already received its assignments.
         */
        void drop(int height) {
            Map<Integer, Writes> ended = byHeight.tailMap(height, true);
            ended.values().forEach(it -> it.unfollow().run());
            waiting.addAndGet(-ended.size());
            ended.clear();
        }
    }
}
