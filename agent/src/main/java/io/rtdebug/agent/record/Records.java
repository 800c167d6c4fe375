package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.EventLog;
import io.rtdebug.agent.boot.bridge.Recording;
import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.agent.event.ProgramThread;
import io.rtdebug.agent.frame.SlotValues;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.RecordedFields;
import io.rtdebug.agent.site.Site;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.jvm.Interventions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds the record of past events for each thread. This class uses the classes that recorded code calls, such as
 * {@link Recording}, so those classes must be defined before an instance is created.
 */
final class Records {
    final Store store;
    private final FieldOffsets offsets;
    /**
     * The timelines (views of a thread's recorded history) handed out to each paused thread. They are closed when that
     * thread resumes.
     */
    private final Map<ThreadRecord, List<Timeline>> openTimelines = new ConcurrentHashMap<>();

    Records(long limit, RecordedFields fields) {
        store = new Store(limit);
        offsets = new FieldOffsets(fields);
        initialiseClasses(offsets);
        Recording.install(() -> store.recordOf(Recording.threadId(), offsets));
        ProgramThread.onTurning(() -> current().close(), () -> current().resume());
        Interventions.onReload(store::closeAll);
        Daemons.create("record", new Janitor(store)).start();
    }

    /**
     * Initialises the classes that are needed when a chunk (a block of events) fills up. Their first use could
     * otherwise come on a thread that has no stack left.
     */
    private static void initialiseClasses(FieldOffsets offsets) {
        ThreadRecord nobodys = new Store(0).recordOf(0, offsets);
        long[] events = {(long) EventLog.LINE << EventLog.TAG_SHIFT, (long) EventLog.LOCAL << EventLog.TAG_SHIFT};
        Call.freeze(StackAtEnd.of(
                new Span(new Chunk(nobodys, 0, null, 0, events, new Object[events.length]), events, events.length),
                false));
        Held.get(null, 0);
    }

    private static ThreadRecord current() {
        return (ThreadRecord) Recording.log();
    }

    void pin() {
        ThreadRecord record = current();
        synchronized (store) {
            record.pins++;
            store.keepIfInUse(record);
        }
    }

    void unpin() {
        ThreadRecord record = current();
        synchronized (store) {
            // The count may be zero already, if recording was turned on during this stop.
            record.pins = Math.max(0, record.pins - 1);
            record.hasBeenPaused = true;
            store.keepIfInUse(record);
        }
        Stream.ofNullable(openTimelines.remove(record)).flatMap(List::stream).forEach(Timeline::close);
    }

    /**
     * Returns the current thread's recorded history, which is valid until the thread resumes. Returns null if no line
     * has been recorded.
     */
    @Nullable
    Timeline timeline(ProbeTable table, RecordedClasses classes) {
        ThreadRecord record = current();
        Timeline timeline = new Timeline(record.contents(), table, store, offsets, classes);
        openTimelines.computeIfAbsent(record, key -> new ArrayList<>()).add(timeline);
        return timeline.firstLine() == Call.NEVER ? null : timeline;
    }

    void noteAssigned(Spill spill, ProbeTable table) {
        ThreadRecord record = current();
        Call call = record.stack();
        Site site = table.site(spill.site());
        Site recorded = call == null ? null : table.site(call.lastSite());
        // If the call in which the user assigned a local began before recording did, the call is not in the record, and
        // there is nothing to note.
        if (call == null
                || recorded == null
                || recorded.owner() != site.owner()
                || !recorded.method().equals(site.method())) {
            return;
        }
        List<VariableLayout.Local> locals =
                Objects.requireNonNull(site.layout()).locals();
        for (int index = 0; index < locals.size(); index++) {
            VariableLayout.Local local = locals.get(index);
            Object was = local.storedAs() == null ? null : call.value(local.slot(), local.descriptor());
            Object now = spill.get(index);
            if (local.storedAs() != null
                    && !HeapHistory.isSame(was, SlotValues.fromSlot(local.descriptor(), now), local.descriptor())) {
                record.assigned(local.slot(), now, local.descriptor());
            }
        }
    }
}
