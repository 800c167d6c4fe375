package io.rtdebug.agent.record;

import io.rtdebug.agent.boot.bridge.Spill;
import io.rtdebug.agent.breakpoint.BreakpointHistory;
import io.rtdebug.agent.classes.BridgeClasses;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.agent.site.ProbePolicy;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.stop.PausedThread;
import io.rtdebug.agent.stop.StopListener;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Interventions;
import io.rtdebug.console.model.Moment;
import io.rtdebug.console.model.Recorder;
import io.rtdebug.console.model.Stop;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns recording on and off, and gives a paused thread access to its recorded history. Until recording is first turned
 * on, the classes that do the recording are not loaded and cost nothing.
 */
public final class RecordKeeper implements Recorder, StopListener {
    private final ProbePolicy policy;
    private final LoadedClasses classes;
    private final ProbeTable table;
    private final BreakpointHistory breakpoints;
    private final LazyConsole console;
    private final Predicate<String> isSkipped;
    private final long limit;
    private final RecordedClasses recorded;
    private volatile @Nullable Records records;

    /** @param isSkipped tells from a class's internal name whether steps pass through that class without stopping */
    public RecordKeeper(
            ProbePolicy policy,
            LoadedClasses classes,
            ProbeTable table,
            BreakpointHistory breakpoints,
            LazyConsole console,
            Predicate<String> isSkipped,
            long limit) {
        this.policy = policy;
        recorded = new RecordedClasses(classes, policy);
        this.classes = classes;
        this.table = table;
        this.breakpoints = breakpoints;
        this.console = console;
        this.isSkipped = isSkipped;
        this.limit = limit;
    }

    @Override
    public synchronized void start(String wanted) {
        boolean isNew = recorded.add(wanted);
        if (records == null) {
            try {
                BridgeClasses.define(
                        "EventLog",
                        "Recording",
                        "HeapRecording",
                        "ArrayChange",
                        "JdkEvents",
                        "JdkRecording",
                        "ArrayRecording");
            } catch (IOException | IllegalAccessException e) {
                throw new IllegalStateException("the record's classes cannot be defined", e);
            }
            records = new Records(limit, recorded.fields);
            policy.add(recorded);
        }
        records.store.turn(true);
        breakpoints.keepEdits(true);
        if (isNew) {
            // Until now, these classes have written without leaving events.
            Interventions.note(List.of());
            recorded.recordContainers(true);
            classes.reprobe(recorded::has);
            noteCallsUnderWay();
        }
    }

    /**
     * Notes the methods that are running right now as unrecorded writers of fields. A running call keeps its old
     * bytecode after a retransform, so its writes leave no events.
     */
    private void noteCallsUnderWay() {
        Map<String, Set<String>> running = new HashMap<>();
        Thread.getAllStackTraces().values().stream()
                .flatMap(Arrays::stream)
                .forEach(frame -> running.computeIfAbsent(frame.getClassName(), key -> new HashSet<>())
                        .add(frame.getMethodName()));
        for (Class<?> type : classes.probeable()) {
            if (running.containsKey(type.getName()) && recorded.has(type)) {
                table.versions(type).stream()
                        .flatMap(it -> Stream.ofNullable(it.code()))
                        .flatMap(it -> it.methods().stream())
                        .filter(it ->
                                running.getOrDefault(type.getName(), Set.of()).contains(it.name()))
                        .forEach(recorded.fields::noteUnderWay);
            }
        }
    }

    @Override
    public synchronized void stop() {
        if (records != null) {
            Set<Class<?>> had =
                    classes.probeable().stream().filter(recorded::has).collect(Collectors.toSet());
            records.store.turn(false);
            breakpoints.keepEdits(false);
            recorded.clear();
            classes.reprobe(had::contains);
            recorded.recordContainers(false);
        }
    }

    @Override
    public List<String> recorded() {
        return recorded.names();
    }

    @Override
    public long bytesUsed() {
        Records kept = records;
        return kept == null ? 0 : kept.store.bytes();
    }

    @Override
    public long bytesAllowed() {
        return limit;
    }

    @Override
    public Moment present(Stop stop) {
        Records kept = records;
        if (kept == null || !kept.store.isOn()) {
            throw new Refusal(
                    "nothing has been recorded; 'record on' starts now, and the option record=on or 'rtdebug run --record' from the beginning");
        }
        Timeline timeline = kept.timeline(table, recorded);
        if (timeline == null) {
            throw new Refusal(
                    "this thread has run no recorded code yet, or the record has dropped it; calls that began before 'record' are not recorded, but 'retry' runs one again, and 'rerun' a test");
        }
        return RecordedMoment.present(new Walk(
                timeline, stop.frames(), isSkipped, new PastBreakpoints(breakpoints, console, recorded, stop)));
    }

    /**
     * Records the user's assignments to local variables. This method is called just before a probe (the code inserted
     * at a line) writes the values in {@code spill}, the probe's copy of the locals, back into the frame.
     */
    public void noteAssigned(Spill spill) {
        Records kept = records;
        if (kept != null && kept.store.isOn()) {
            kept.noteAssigned(spill, table);
        }
    }

    @Override
    public void onPause(PausedThread paused) {
        Records kept = records;
        if (kept != null) {
            kept.pin();
        }
    }

    @Override
    public void onResume() {
        Records kept = records;
        if (kept != null) {
            kept.unpin();
        }
    }
}
