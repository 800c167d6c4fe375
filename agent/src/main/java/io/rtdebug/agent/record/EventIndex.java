package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import io.rtdebug.agent.site.ProbeTable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the recorded events that concern an object: the writes to the object, its creation, and the calls that give the
 * object to code which may change it unrecorded.
 */
final class EventIndex {
    /**
     * Once this many objects have been searched for one at a time, the events of all objects are indexed in one pass.
     * One search takes milliseconds, and building the full index takes a hundred times as long.
     */
    private static final int MOST_SEARCHES = 64;

    private final List<Span> spans;
    private final ProbeTable table;
    private final IdentityHashMap<Object, List<Place>> known = new IdentityHashMap<>();
    private boolean isComplete;
    private final IdentityHashMap<Object, Sorted> sorted = new IdentityHashMap<>();

    /** @param writes the writes, by their payload, which identifies the field or the element */
    record Sorted(Map<Integer, List<Place>> writes, List<Place> others) {}

    record Place(Span span, int index) {
        long event() {
            return span.events[index];
        }

        long position() {
            return span.first() + index;
        }

        /** Returns the object in the event's first or second value word, or {@link Held#LOST}. */
        @Nullable
        Object copy(boolean isNew) {
            return span.object(index + (isNew ? 2 : 1));
        }
    }

    EventIndex(List<Span> spans, ProbeTable table) {
        this.table = table;
        this.spans = spans;
    }

    /** Returns the events that concern an object, in the order of the spans (the blocks of events). */
    List<Place> about(Object target) {
        if (!isComplete && !known.containsKey(target)) {
            isComplete = known.size() >= MOST_SEARCHES;
            if (isComplete) {
                known.clear();
            } else {
                known.put(target, new ArrayList<>());
            }
            spans.forEach(span -> search(span, isComplete ? null : target));
        }
        return known.getOrDefault(target, List.of());
    }

    /** Returns the events that concern an object, with the writes sorted by the field or element that they wrote. */
    Sorted sorted(Object target) {
        List<Place> all = about(target);
        return sorted.computeIfAbsent(target, key -> {
            Sorted events = new Sorted(new HashMap<>(), new ArrayList<>());
            for (Place place : all) {
                if (!Events.isWrite(Events.tag(place.event()))) {
                    events.others().addAll(isGivenToRecordedCode(place) ? List.of() : List.of(place));
                } else if (place.index() + 2 < place.span().size) {
                    events.writes()
                            .computeIfAbsent((int) place.event(), any -> new ArrayList<>(2))
                            .add(place);
                }
            }
            return events;
        });
    }

    /** @param target the object whose events to index, or null to index the events of every object */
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

    /**
     * Returns whether an event hands an array to a method that turns out to be recorded, so that nothing is unseen. The
     * entry of that method is the next thing that recorded code does, apart from initialising or loading classes.
     */
    private boolean isGivenToRecordedCode(Place handover) {
        if (Events.tag(handover.event()) != EventLog.HANDED || Events.isAside(handover.event())) {
            return false;
        }
        int depth = 0;
        for (int at = spans.indexOf(handover.span()), index = handover.index(); at < spans.size(); at++, index = 0) {
            for (Span span = spans.get(at);
                    index < span.size && span.chunk.owner == handover.span().chunk.owner;
                    index++) {
                long event = span.events[index];
                int tag = Events.tag(event);
                String entered = tag == EventLog.ENTER && depth == 0
                        ? table.site((int) event).methodName()
                        : "";
                if (depth > 0 || entered.equals("<clinit>")) {
                    depth += tag == EventLog.ENTER ? 1 : tag == EventLog.RETURN || tag == EventLog.THROW ? -1 : 0;
                } else if (tag != EventLog.HANDED && !Events.isAside(event)) {
                    return entered.hashCode() == (int) handover.event() || entered.startsWith("lambda$");
                }
            }
        }
        return false;
    }
}
