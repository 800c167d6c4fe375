package io.rtdebug.agent.record;

import java.util.ArrayList;
import java.util.List;

/** What the records of the other threads say of a cell. They do not say when, as no lock orders their events. */
final class OtherThreads {
    private final Store store;
    private final ThreadRecord own;

    OtherThreads(Store store, ThreadRecord own) {
        this.store = store;
        this.own = own;
    }

    /** As they stand now. A thread may be adding to one, so its last events may be missing. */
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

    /** Whether they may have made writes, since the moment in question, that their records no longer have. */
    boolean haveLostEvents() {
        synchronized (store) {
            return own.hasOutlastedOthers;
        }
    }
}
