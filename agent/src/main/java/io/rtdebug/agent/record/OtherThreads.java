package io.rtdebug.agent.record;

import java.util.ArrayList;
import java.util.List;

/**
 * Gives access to the recorded events of all threads but one, to find their writes to a field or an array element. The
 * events do not tell when a write happened, because no lock orders the events of different threads.
 */
final class OtherThreads {
    private final Store store;
    private final ThreadRecord own;

    OtherThreads(Store store, ThreadRecord own) {
        this.store = store;
        this.own = own;
    }

    /**
     * Returns the other threads' blocks of events as they are now. A thread may still be appending to a block, so its
     * latest events may be missing.
     */
    List<Span> spans() {
        List<Span> spans = new ArrayList<>();
        for (Chunk chunk : store.all()) {
            long[] events = chunk.owner == own ? null : chunk.events.get();
            if (events != null) {
                spans.add(new Span(chunk, events, events.length));
            }
        }
        return spans;
    }

    /**
     * Returns whether other threads may have made writes, since the past moment that is being viewed, that have already
     * been dropped from their records.
     */
    boolean haveLostEvents() {
        synchronized (store) {
            return own.othersLostEvents;
        }
    }
}
