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
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The record of each thread. Made once the classes that recorded code calls have been defined. */
final class Records {
    final Store store;
    private final FieldOffsets offsets;

    @SuppressWarnings("ThreadLocalUsage") // There is one of these in a JVM.
    private final ThreadLocal<ThreadRecord> ofThread;
    /** Those that the user is looking at, by thread. */
    private final Map<ThreadRecord, List<Timeline>> lent = new ConcurrentHashMap<>();

    Records(long limit, RecordedFields fields) {
        store = new Store(limit);
        offsets = new FieldOffsets(fields);
        ofThread = ThreadLocal.withInitial(() -> new ThreadRecord(store, offsets));
        rehearse(offsets);
        Recording.install(ofThread::get);
        ProgramThread.onEnteringDebugger(() -> current().close());
        Daemons.create("record", new Janitor(store)).start();
    }

    /** Initialises the classes that a full chunk needs, which could otherwise be first used with no stack left. */
    private static void rehearse(FieldOffsets offsets) {
        ThreadRecord nobodys = new ThreadRecord(new Store(0), offsets);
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
            record.hasOutlastedOthers &= record.pins > 0;
            record.pins++;
        }
    }

    void unpin() {
        ThreadRecord record = current();
        synchronized (store) {
            // Recording may have begun at this very stop.
            record.pins = Math.max(0, record.pins - 1);
        }
        Stream.ofNullable(lent.remove(record)).flatMap(List::stream).forEach(Timeline::close);
    }

    /** Of the current thread, until it goes on. Null if it has no line. */
    @Nullable
    Timeline timeline(ProbeTable table, RecordedClasses classes) {
        ThreadRecord record = current();
        Timeline timeline = new Timeline(record.contents(), table, store, offsets, classes);
        lent.computeIfAbsent(record, key -> new ArrayList<>()).add(timeline);
        return timeline.firstLine() == Call.NEVER ? null : timeline;
    }

    void noteAssigned(Spill spill, ProbeTable table) {
        ThreadRecord record = current();
        Call call = record.stack();
        Site site = table.site(spill.site());
        Site recorded = call == null ? null : table.site(call.lastSite());
        // The probe's own call is not recorded if it began before recording did.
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
