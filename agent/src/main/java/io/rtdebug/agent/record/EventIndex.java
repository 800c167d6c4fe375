package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the events that are about an object: its writes, its making, and its being handed to the JDK. */
final class EventIndex {
    /** A search takes milliseconds, and an index of everything a hundred times that. */
    private static final int MOST_SEARCHES = 64;

    private final List<Span> spans;
    private final IdentityHashMap<Object, List<Place>> known = new IdentityHashMap<>();
    private boolean isWhole;

    record Place(Span span, int index) {
        long event() {
            return span.events[index];
        }

        long position() {
            return span.first() + index;
        }
    }

    EventIndex(List<Span> spans) {
        this.spans = spans;
    }

    /** In the order of the chunks. */
    List<Place> about(Object target) {
        if (!isWhole && !known.containsKey(target)) {
            isWhole = known.size() >= MOST_SEARCHES;
            if (isWhole) {
                known.clear();
            } else {
                known.put(target, new ArrayList<>());
            }
            spans.forEach(span -> search(span, isWhole ? null : target));
        }
        return known.getOrDefault(target, List.of());
    }

    /** @param target null for every one */
    private void search(Span span, @Nullable Object target) {
        @Nullable Object[] objects = span.chunk.objects.get();
        for (int index = 0; objects != null && index < span.size; index++) {
            Object entry = objects[index];
            if (entry != null && (target == null || entry == target || entry instanceof Held)) {
                add(span, index, Held.get(objects, index), target);
            }
        }
    }

    private void add(Span span, int index, @Nullable Object found, @Nullable Object target) {
        int tag = Events.tag(span.events[index]);
        if ((target == null || found == target) && (tag >= EventLog.FIELD || tag == EventLog.BUILT)) {
            known.computeIfAbsent(found, key -> new ArrayList<>(2)).add(new Place(span, index));
        }
    }
}
