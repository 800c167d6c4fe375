package io.rtdebug.agent.control;

import io.rtdebug.agent.instrument.LoadedClasses;
import io.rtdebug.agent.instrument.ProbedClass;
import io.rtdebug.agent.instrument.Site;
import io.rtdebug.console.eval.link.Entry;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.model.Refusal;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;

/** Sets and deletes breakpoints in the running program. */
public final class BreakpointTable implements Breakpoints {
    private final BreakpointIndex index;
    private final LoadedClasses classes;
    private final Gates gates;
    private final Output output;
    private final AtomicBoolean reportsAtExit = new AtomicBoolean();

    public BreakpointTable(BreakpointIndex index, LoadedClasses classes, Gates gates, Output output) {
        this.index = index;
        this.classes = classes;
        this.gates = gates;
        this.output = output;
    }

    /** For premain, when none of the program's classes is loaded yet. */
    public void addBeforeMain(BreakpointSpec spec) {
        index.add(spec);
        reportAtExit();
    }

    @Override
    public Entry add(BreakpointSpec spec) {
        Breakpoint breakpoint = index.add(spec);
        List<Class<?>> loaded = ClassFinder.classesOf(breakpoint.matcher, classes);
        List<String> failures = classes.retransform(loaded);
        if (breakpoint.sites.isEmpty()
                ? !loaded.isEmpty() && ClassFinder.isSettled(breakpoint, loaded)
                : !failures.isEmpty()) {
            index.withdraw(breakpoint);
            throw new Refusal("cannot stop at " + spec.location() + ": "
                    + (failures.isEmpty() ? breakpoint.whyUnbound() : "the JVM refused " + failures.get(0)));
        }
        if (!loaded.isEmpty()) {
            // Frames that are already running have no gate for it.
            index.needAttention(breakpoint);
        }
        gates.refresh();
        reportAtExit();
        return breakpoint.entry();
    }

    @Override
    public List<Entry> list() {
        return index.all().stream().map(Breakpoint::entry).toList();
    }

    @Override
    public void delete(int number) {
        Breakpoint breakpoint = find(number);
        index.remove(breakpoint);
        gates.refresh();
        Set<ProbedClass> owners = breakpoint.sites.stream().map(Site::owner).collect(Collectors.toSet());
        classes.retransform(classes.probeable().stream()
                .filter(type -> owners.stream().anyMatch(owner -> owner.describes(type)))
                .toList());
    }

    private Breakpoint find(int number) {
        for (Breakpoint breakpoint : index.all()) {
            if (breakpoint.number == number) {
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

    private void reportAtExit() {
        if (reportsAtExit.getAndSet(true)) {
            return;
        }
        try {
            Runtime.getRuntime().addShutdownHook(new Thread("rtdebug-exit") {
                @Override
                public void run() {
                    for (Breakpoint breakpoint : index.all()) {
                        if (breakpoint.sites.isEmpty()) {
                            output.notice(breakpoint.title() + " never bound: " + breakpoint.whyUnbound());
                        }
                    }
                }
            });
        } catch (IllegalStateException shuttingDown) {
            // Set from a stop in a shutdown hook.
        }
    }
}
