package io.rtdebug.agent.record;

import java.util.ArrayList;
import java.util.List;

/**
 * Gives access to the recorded events of all threads other than the paused thread whose past is being viewed, to find
 * those threads' writes to a field or an array element. The events do not tell when such a write happened relative to
 * the paused thread's events, because no lock orders the events of different threads.
 */
final class OtherThreads {
    private final Store store;
    private final ThreadRecord own;

    OtherThreads(Store store, ThreadRecord own) {
        this.store = store;
        this.own = own;
    }

    /**
     * Returns the other threads' blocks of events as they are now. A thread may still be appending to a block, so that
     * thread's latest events may be missing.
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
     * Returns whether the other threads' records may have lost writes that were made after the past moment that is
     * being viewed.
     */
    boolean haveLostEvents() {
        synchronized (store) {
            return own.othersLostEvents;
        }
    }
}
