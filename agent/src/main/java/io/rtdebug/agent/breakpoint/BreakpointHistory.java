package io.rtdebug.agent.breakpoint;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.reload.Edits;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Finds the sites (places in the bytecode) at which a breakpoint would have stopped in the past. They include sites in
 * versions of a class that a reload has since replaced, where the breakpoint's statement may have been on another line.
 */
public final class BreakpointHistory {
    private final BreakpointIndex index;
    private final LoadedClasses classes;
    private final ProbeTable table;

    /** The reloaded files, newest reload first. */
    private final List<Edit> edits = new CopyOnWriteArrayList<>();

    private volatile boolean keepsEdits;

    /**
     * One reload of one source file.
     *
     * @param replaced the versions of the file's classes that were compiled from the text just before the reload
     * @param oldLine maps a line after the reload to the line before it, or to {@link LineFollower#GONE}
     */
    private record Edit(Set<String> classNames, String fileName, Set<ProbedClass> replaced, IntUnaryOperator oldLine) {}

    /**
     * Where a breakpoint would have stopped.
     *
     * @param unmapped the versions in which no line is known to be the breakpoint's line
     */
    public record Places(Set<Site> sites, Set<ProbedClass> unmapped) {}

    public BreakpointHistory(BreakpointIndex index, LoadedClasses classes, ProbeTable table) {
        this.index = index;
        this.classes = classes;
        this.table = table;
    }

    /** Sets whether reloads are remembered. They take memory, and are of use only while the program is recorded. */
    public void keepEdits(boolean keeps) {
        keepsEdits = keeps;
        if (!keeps) {
            edits.clear();
        }
    }

    /** Remembers that a file is about to be reloaded, and returns an action that forgets it again. */
    Runnable noteEdit(Collection<String> classNames, String fileName, IntUnaryOperator oldLine) {
        if (!keepsEdits) {
            return () -> {};
        }
        Set<ProbedClass> replaced = classes.probeable().stream()
                .filter(it -> classNames.contains(Edits.hostName(ClassOrigins.internalName(it))))
                .flatMap(it -> table.versions(it).stream())
                .filter(it -> !isReplaced(it))
                .collect(Collectors.toSet());
        Edit edit = new Edit(Set.copyOf(classNames), fileName, replaced, oldLine);
        edits.add(0, edit);
        return () -> edits.remove(edit);
    }

    private boolean isReplaced(ProbedClass version) {
        return edits.stream().anyMatch(it -> it.replaced().contains(version));
    }

    /** Returns the enabled entries of the breakpoint table that can stop a thread. */
    public List<Breakpoint> stopping() {
        return index.all().stream()
                .filter(it -> it.stops() && it.enabled && it.spec.kind() != BreakpointSpec.Kind.DISPLAY)
                .toList();
    }

    /**
     * Returns a breakpoint for one search of the record. It has no number, is not in the table, and changes no class.
     *
     * @throws Refusal if the location is not in recorded code
     */
    public Breakpoint goal(BreakpointSpec spec, Predicate<Class<?>> isRecorded) {
        Breakpoint goal = new Breakpoint(0, spec, Thread.currentThread());
        ClassFinder.classesOf(goal.matcher, classes).stream()
                .filter(isRecorded)
                .flatMap(it -> table.versions(it).stream().limit(1))
                .filter(it -> it.code() != null)
                .forEach(it -> goal.sites.addAll(index.binder.sites(goal, it, it.origin())));
        String why = null;
        if (!goal.sawClass) {
            why = "no recorded class has that name; check it, or add the class with 'record PATTERN' and run it again";
        } else if (placesOf(goal).sites().isEmpty()) {
            why = goal.whyUnbound();
        } else if (spec.location() instanceof Location.Load
                && goal.sites.stream().noneMatch(it -> it.methodName().equals("<clinit>"))) {
            why = "that class has no static initialiser, so the record does not show when it was loaded";
        }
        if (why != null) {
            throw new Refusal("cannot go to " + spec.location() + ": " + why);
        }
        return goal;
    }

    /** Returns the sites that a breakpoint is bound to, and the matching sites in earlier versions of its classes. */
    public Places placesOf(Breakpoint breakpoint) {
        Places places = new Places(new HashSet<>(breakpoint.sites), new HashSet<>());
        int line = BreakpointBinder.lineOf(breakpoint.location);
        if (line < 0 && !(breakpoint.location instanceof Location.MethodEntry)) {
            return places;
        }
        // Another agent, such as a mock library's, makes new versions of a class that have the same lines.
        List<ProbedClass> current = breakpoint.sites.stream()
                .map(Site::owner)
                .distinct()
                .filter(it -> it.loader() != null)
                .flatMap(it -> table.versions(it.type()).stream().skip(1))
                .filter(it -> !isReplaced(it))
                .toList();
        places.sites().addAll(sitesIn(current, breakpoint, line));
        for (Edit edit : edits) {
            if (edit.classNames().stream().anyMatch(it -> breakpoint.matcher.matches(it, edit.fileName()))) {
                line = line > 0 ? edit.oldLine().applyAsInt(line) : line;
                places.sites().addAll(sitesIn(edit.replaced(), breakpoint, line));
                if (line < 0 && !(breakpoint.location instanceof Location.MethodEntry)) {
                    places.unmapped().addAll(edit.replaced());
                }
            }
        }
        return places;
    }

    private static List<Site> sitesIn(Collection<ProbedClass> versions, Breakpoint breakpoint, int line) {
        List<Site> sites = new ArrayList<>();
        for (ProbedClass version : versions) {
            if (version.code() != null && breakpoint.matcher.matches(version.name(), version.fileName())) {
                sites.addAll(BreakpointBinder.formerSites(breakpoint.location, line, version));
            }
        }
        return sites;
    }
}
