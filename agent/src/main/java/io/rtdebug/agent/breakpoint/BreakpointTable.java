package io.rtdebug.agent.breakpoint;

import io.rtdebug.agent.stop.PausedThread;
import io.rtdebug.agent.stop.StopListener;
import io.rtdebug.agent.stop.Stops;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Location;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Sets, changes and deletes breakpoints in the running program. */
public final class BreakpointTable implements Breakpoints, StopListener {
    private final BreakpointIndex index;
    private final BreakpointHistory history;
    private final Gates gates;
    private final BreakpointInstaller installer;
    private final Stops stops;
    private final Map<BreakpointSpec.Kind, KindHandler> handlers = new ConcurrentHashMap<>();

    public BreakpointTable(
            BreakpointIndex index, BreakpointHistory history, Gates gates, BreakpointInstaller installer, Stops stops) {
        this.index = index;
        this.history = history;
        this.gates = gates;
        this.installer = installer;
        this.stops = stops;
    }

    /**
     * Registers the feature that implements one kind of entry, such as a watch expression or a trace. An entry that has
     * neither a location nor a handler is listed in the table, but nothing is installed for it.
     */
    public void handle(BreakpointSpec.Kind kind, KindHandler handler) {
        handlers.put(kind, handler);
    }

    @Override
    public Entry add(BreakpointSpec spec, @Nullable Frame frame) {
        return add(spec, frame, null, null);
    }

    @Override
    public Entry addForEditor(BreakpointSpec spec, LongPredicate hits, BooleanSupplier isOfSavedText) {
        return add(spec, null, hits, isOfSavedText);
    }

    private Entry add(
            BreakpointSpec spec,
            @Nullable Frame frame,
            @Nullable LongPredicate hits,
            @Nullable BooleanSupplier isOfSavedText) {
        installer.expectStops();
        Breakpoint breakpoint = index.add(spec, null);
        breakpoint.wantedHits = hits;
        breakpoint.isOfSavedText = isOfSavedText;
        KindHandler handler = spec.location() instanceof Location.Field ? null : handlers.get(spec.kind());
        try {
            if (handler != null) {
                breakpoint.removal = handler.add(breakpoint, frame);
            } else if (!(spec.location() instanceof Location.Anywhere)) {
                install(breakpoint);
            }
        } catch (Refusal refusal) {
            index.withdraw(breakpoint);
            throw refusal;
        }
        return breakpoint.entry();
    }

    @Override
    public void runTo(Location location) {
        Breakpoint goal =
                index.add(new BreakpointSpec(BreakpointSpec.Kind.TBREAK, location, "", null), Thread.currentThread());
        try {
            install(goal);
        } catch (Refusal refusal) {
            index.remove(goal);
            throw refusal;
        }
    }

    private void install(Breakpoint breakpoint) {
        installer.install(breakpoint);
        gates.refresh();
    }

    /**
     * Removes the one-time breakpoint that {@link #runTo} set for a thread when that thread stops, for whatever reason.
     */
    @Override
    public void onPause(PausedThread paused) {
        removeIf(it -> it.onlyFor == paused.thread());
    }

    /**
     * If stops have been turned off, removes the installed entries whose only effect is to stop, so that the program
     * runs on at full speed.
     */
    @Override
    public void onResume() {
        if (!stops.areOn()) {
            removeIf(it -> it.stops() && (it.removal != null || !it.sites.isEmpty()));
        }
    }

    /** Returns the number of the entry that was added last. */
    public int lastNumber() {
        return index.lastNumber();
    }

    /**
     * Removes every entry whose number is higher than the given one, and every one-time breakpoint that {@link #runTo}
     * has set.
     */
    public void removeAfter(int number) {
        removeIf(it -> it.number > number || it.onlyFor != null);
    }

    public LineFollower newLineFollower() {
        return new LineFollower(index, history);
    }

    /**
     * Updates the gates, the call sites that test at each breakpoint whether to call the debugger. Call this after
     * stops have been turned on or off, or a hot swap has moved breakpoints.
     */
    public void refreshGates() {
        gates.refresh();
    }

    @Override
    public List<Entry> list() {
        return index.all().stream()
                .filter(it -> it.onlyFor == null)
                .map(Breakpoint::entry)
                .toList();
    }

    @Override
    public void delete(int number) {
        remove(find(number));
    }

    void remove(Breakpoint breakpoint) {
        index.remove(breakpoint);
        if (breakpoint.removal != null) {
            breakpoint.removal.run();
        }
        gates.refresh();
        installer.uninstall(breakpoint);
    }

    private void removeIf(Predicate<Breakpoint> which) {
        index.all().stream().filter(which).forEach(this::remove);
    }

    @Override
    public void setEnabled(int number, boolean enabled) {
        find(number).enabled = enabled;
        gates.refresh();
    }

    @Override
    public void ignore(int number, int count) {
        find(number).ignores.set(count);
    }

    private Breakpoint find(int number) {
        for (Breakpoint breakpoint : index.all()) {
            if (breakpoint.number == number && breakpoint.onlyFor == null) {
                return breakpoint;
            }
        }
        throw new Refusal("there is no breakpoint " + number + "; 'breakpoints' lists them");
    }

    @Override
    public List<Integer> at(Location location) {
        LocationMatcher matcher = new LocationMatcher(location);
        int line = BreakpointBinder.lineOf(location);
        return index.all().stream()
                .filter(it -> it.onlyFor == null)
                .filter(it -> it.spec.location().equals(location)
                        || it.location.equals(location)
                        || it.sites.stream()
                                .anyMatch(site -> line > 0
                                        && (site.line() == line || BreakpointBinder.lineOf(it.spec.location()) == line)
                                        && matcher.matches(
                                                site.owner().name(),
                                                site.owner().fileName())))
                .map(it -> it.number)
                .toList();
    }
}
