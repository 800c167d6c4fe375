package io.rtdebug.agent.breakpoint;

import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.site.ProbePolicy;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Location;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Puts a breakpoint's probes (the injected code that calls the debugger) into the classes that are already loaded, by
 * retransforming them, and takes the probes out again.
 */
public final class BreakpointInstaller {
    private final BreakpointIndex index;
    private final LoadedClasses classes;
    private final ProbePolicy policy;
    private final Output output;
    private final boolean late;

    /**
     * Creates an installer.
     *
     * @param late whether the agent was loaded into a program that was already running
     */
    public BreakpointInstaller(
            BreakpointIndex index, LoadedClasses classes, ProbePolicy policy, Output output, boolean late) {
        this.index = index;
        this.classes = classes;
        this.policy = policy;
        this.output = output;
        this.late = late;
    }

    /**
     * Inserts marks into the user's classes that were left without them while no stop was expected. A mark is a call of
     * an empty method at the start of a line. A class needs its marks before a thread can stop in that class.
     */
    void expectStops() {
        classes.completeMarks();
    }

    /**
     * Installs a breakpoint in the loaded classes that it could be in.
     *
     * @throws Refusal if the breakpoint can never bind to any code
     */
    void install(Breakpoint breakpoint) {
        List<Class<?>> loaded = ClassFinder.classesOf(breakpoint.matcher, classes);
        boolean isInJdk = loaded.isEmpty() && new JdkInstaller(classes, output).install(breakpoint);
        if (breakpoint.location instanceof Location.Field field) {
            watch(breakpoint, FieldWrites.writers(field, loaded, classes));
        } else if (isInJdk) {
            index.listenToMarks(breakpoint);
        } else {
            installIn(loaded, breakpoint);
        }
        index.reportUnboundAtExit();
    }

    private void watch(Breakpoint watch, List<Class<?>> writers) {
        classes.reprobe(writers::contains);
        index.listenToMarks(watch);
        running(watch.newlyProbed)
                .forEach(
                        it -> output.warning(
                                it
                                        + " writes that field, but its call that is under way cannot be watched; set a breakpoint at the write, or 'retry' it"));
    }

    private void installIn(List<Class<?>> loaded, Breakpoint breakpoint) {
        String why = ClassFinder.whyNeverHit(breakpoint, loaded, policy);
        Map<Class<?>, String> failures = why == null ? classes.retransform(loaded) : Map.of();
        // If the JVM refuses to retransform one class, the breakpoint still works in the other classes of the same
        // source file.
        boolean isBound = breakpoint.sites.stream()
                .anyMatch(site -> failures.keySet().stream().noneMatch(site.owner()::describes));
        Class<?> refused = isBound
                ? null
                : failures.keySet().stream()
                        .filter(it -> ClassFinder.hasCodeAt(it, breakpoint.location))
                        .findFirst()
                        .orElse(null);
        if (refused != null) {
            why = "the JVM refused " + refused.getName() + ": " + failures.get(refused);
        } else if (why == null
                && !breakpoint.isBound()
                && !loaded.isEmpty()
                && (breakpoint.whyRefused() != null || ClassFinder.cannotBindLater(breakpoint, loaded))) {
            why = breakpoint.whyUnbound();
        }
        if (why != null) {
            throw new Refusal("cannot stop at " + breakpoint.spec.location() + ": " + why);
        }
        if (!loaded.isEmpty()) {
            // Frames that are already running keep their old code, which has no test for this breakpoint, so have the
            // marks (the calls inserted at the start of each line) report the breakpoint's hits there.
            index.listenToMarks(breakpoint);
            warnOfCallsWithoutProbes(breakpoint);
        }
    }

    private void warnOfCallsWithoutProbes(Breakpoint breakpoint) {
        Set<String> methods = breakpoint.sites.stream()
                .filter(it -> it.entersLine() && late)
                .map(it -> it.owner().name().replace('/', '.') + "." + it.methodName())
                .collect(Collectors.toSet());
        running(methods)
                .findFirst()
                .ifPresent(it -> output.notice("a call of " + it
                        + " is under way; if it began before the agent was loaded, only later calls can stop"));
    }

    /** Returns those of the given methods, each named as in {@code a.B.c}, that are on some thread's stack. */
    private static Stream<String> running(Set<String> methods) {
        return methods.isEmpty()
                ? Stream.empty()
                : Stream.concat(
                                Stream.<StackTraceElement[]>of(new Throwable().getStackTrace()),
                                Thread.getAllStackTraces().values().stream())
                        .flatMap(Arrays::stream)
                        .map(it -> it.getClassName() + "." + it.getMethodName())
                        .filter(methods::contains)
                        .distinct();
    }

    /** Takes out the probes of a breakpoint that has already been removed from the index. */
    void uninstall(Breakpoint breakpoint) {
        Set<ProbedClass> owners = breakpoint.sites.stream().map(Site::owner).collect(Collectors.toSet());
        classes.reprobe(type -> owners.stream().anyMatch(owner -> owner.describes(type)));
    }
}
