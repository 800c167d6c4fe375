package io.rtdebug.agent.control;

import io.rtdebug.agent.instrument.ProbedClass;
import io.rtdebug.agent.instrument.Site;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Breakpoints;
import io.rtdebug.console.model.Daemons;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.model.Refusal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Sets, changes and deletes breakpoints in the running program. */
public final class BreakpointTable implements Breakpoints {
    private final Control control;
    private final AtomicBoolean reportsAtExit = new AtomicBoolean();

    BreakpointTable(Control control) {
        this.control = control;
    }

    /** For premain, when none of the program's classes is loaded yet. */
    public void addBeforeMain(BreakpointSpec spec) {
        control.index.add(spec, null);
        reportAtExit();
    }

    @Override
    public Entry add(BreakpointSpec spec, @Nullable Frame frame) {
        Breakpoint breakpoint = control.index.add(spec, null);
        try {
            switch (spec.kind()) {
                case WATCH -> breakpoint.removal = control.followers().watches().add(breakpoint, frame);
                case TRACE -> breakpoint.removal = control.followers().tracer().add(breakpoint);
                case CATCH ->
                    breakpoint.removal = control.stops.areOn() ? control.traps().add(breakpoint) : null;
                case DISPLAY -> {}
                default -> bind(breakpoint);
            }
        } catch (Refusal refusal) {
            control.index.withdraw(breakpoint);
            throw refusal;
        }
        return breakpoint.entry();
    }

    /** A stop for the current thread alone, which lasts until that thread next stops anywhere. */
    void addGoal(Location location) {
        Breakpoint goal = control.index.add(
                new BreakpointSpec(BreakpointSpec.Kind.TBREAK, location, "", null), Thread.currentThread());
        try {
            bind(goal);
        } catch (Refusal refusal) {
            control.index.remove(goal);
            throw refusal;
        }
    }

    void arrived(Thread thread) {
        control.index.all().stream().filter(it -> it.onlyFor == thread).forEach(this::remove);
    }

    private void bind(Breakpoint breakpoint) {
        List<Class<?>> loaded = ClassFinder.classesOf(breakpoint.matcher, control.classes);
        String why = ClassFinder.whyNever(breakpoint, loaded, control);
        List<String> failures = why == null ? control.classes.retransform(loaded) : List.of();
        if (why == null && !failures.isEmpty()) {
            why = "the JVM refused " + failures.get(0);
        } else if (why == null
                && breakpoint.sites.isEmpty()
                && !loaded.isEmpty()
                && ClassFinder.isSettled(breakpoint, loaded)) {
            why = breakpoint.whyUnbound();
        }
        if (why != null) {
            throw new Refusal("cannot stop at " + breakpoint.spec.location() + ": " + why);
        }
        if (!loaded.isEmpty()) {
            // Frames that are already running have no gate for it.
            control.index.needAttention(breakpoint);
            warnOfCallsWithoutProbes(breakpoint);
        }
        control.refreshGates();
        reportAtExit();
    }

    private void warnOfCallsWithoutProbes(Breakpoint breakpoint) {
        Set<String> methods = breakpoint.sites.stream()
                .filter(it -> it.entersLine() && control.isLate())
                .map(it -> it.owner().name().replace('/', '.') + "." + it.methodName())
                .collect(Collectors.toSet());
        (methods.isEmpty() ? Map.<Thread, StackTraceElement[]>of() : Thread.getAllStackTraces())
                .values().stream()
                        .flatMap(Arrays::stream)
                        .map(it -> it.getClassName() + "." + it.getMethodName())
                        .filter(methods::contains)
                        .findFirst()
                        .ifPresent(it -> control.output.notice("a call of " + it
                                + " is under way; if it began before the agent was loaded, only later calls can stop"));
    }

    @Override
    public List<Entry> list() {
        return control.index.all().stream()
                .filter(it -> it.onlyFor == null)
                .map(Breakpoint::entry)
                .toList();
    }

    @Override
    public void delete(int number) {
        remove(find(number));
    }

    void remove(Breakpoint breakpoint) {
        control.index.remove(breakpoint);
        if (breakpoint.removal != null) {
            breakpoint.removal.run();
        }
        control.refreshGates();
        Set<ProbedClass> owners = breakpoint.sites.stream().map(Site::owner).collect(Collectors.toSet());
        control.reprobe(type -> owners.stream().anyMatch(owner -> owner.describes(type)));
    }

    /** Takes out all that could only stop, so that the program runs on at full speed. */
    void stopsAreOff() {
        control.index.all().stream()
                .filter(it -> it.stops() && (it.removal != null || !it.sites.isEmpty()))
                .forEach(this::remove);
    }

    @Override
    public void setEnabled(int number, boolean enabled) {
        find(number).enabled = enabled;
        control.refreshGates();
    }

    @Override
    public void ignore(int number, int count) {
        find(number).ignores.set(count);
    }

    private Breakpoint find(int number) {
        for (Breakpoint breakpoint : control.index.all()) {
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
        return control.index.all().stream()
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

    private void reportAtExit() {
        if (reportsAtExit.getAndSet(true)) {
            return;
        }
        try {
            Runtime.getRuntime().addShutdownHook(Daemons.create("exit", new Runnable() {
                @Override
                public void run() {
                    for (Breakpoint breakpoint : control.index.all()) {
                        if (!breakpoint.isBound()) {
                            control.output.notice(breakpoint.title() + " never bound: " + breakpoint.whyUnbound());
                        }
                    }
                }
            }));
        } catch (IllegalStateException shuttingDown) {
            // Set from a stop in a shutdown hook.
        }
    }
}
