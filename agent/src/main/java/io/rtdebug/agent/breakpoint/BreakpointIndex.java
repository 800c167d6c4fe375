package io.rtdebug.agent.breakpoint;

import io.rtdebug.agent.classes.ClassSummary;
import io.rtdebug.agent.event.SiteInterest;
import io.rtdebug.agent.output.Journal;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.site.ProbeDemand;
import io.rtdebug.agent.site.ProbePlan;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.Site;
import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.model.BreakpointSpec;
import io.rtdebug.console.model.Location;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The breakpoints by number, by the classes that they could be in, and by the sites that they are bound to. */
public final class BreakpointIndex implements ProbeDemand {
    private final SiteInterest interest;
    private final BreakpointBinder binder;
    private final List<Breakpoint> all = new CopyOnWriteArrayList<>();
    private final Map<String, List<Breakpoint>> byKey = new ConcurrentHashMap<>();
    private final Map<Integer, List<Breakpoint>> bySite = new ConcurrentHashMap<>();
    private final List<Breakpoint> fieldWatches = new CopyOnWriteArrayList<>();
    private final Output output;
    private final @Nullable Journal journal;
    private int lastNumber;

    private final AtomicBoolean reportsAtExit = new AtomicBoolean();

    /** @param journal that of the run which started this JVM, if one did */
    public BreakpointIndex(SiteInterest interest, BreakpointBinder binder, Output output, @Nullable Journal journal) {
        this.journal = journal;
        this.interest = interest;
        this.binder = binder;
        this.output = output;
    }

    /** For premain, when none of the program's classes is loaded yet. */
    public void addBeforeMain(BreakpointSpec spec) {
        add(spec, null);
        reportUnboundAtExit();
    }

    /** @param onlyFor if set, it gets no number */
    synchronized Breakpoint add(BreakpointSpec spec, @Nullable Thread onlyFor) {
        Breakpoint breakpoint = new Breakpoint(onlyFor == null ? ++lastNumber : 0, spec, onlyFor);
        all.add(breakpoint);
        if (spec.location() instanceof Location.Field) {
            fieldWatches.add(breakpoint);
        }
        byKey.putIfAbsent(breakpoint.matcher.key(), new CopyOnWriteArrayList<>());
        Objects.requireNonNull(byKey.get(breakpoint.matcher.key())).add(breakpoint);
        return breakpoint;
    }

    /** Removes one that was refused, so that it does not use up a number. */
    synchronized void withdraw(Breakpoint breakpoint) {
        remove(breakpoint);
        lastNumber -= lastNumber == breakpoint.number ? 1 : 0;
    }

    synchronized void remove(Breakpoint breakpoint) {
        breakpoint.deleted = true;
        all.remove(breakpoint);
        fieldWatches.remove(breakpoint);
        Objects.requireNonNull(byKey.get(breakpoint.matcher.key())).remove(breakpoint);
        unbind(breakpoint);
    }

    private synchronized void unbind(Breakpoint breakpoint) {
        for (Site site : breakpoint.sites) {
            List<Breakpoint> rest = new ArrayList<>(at(site.id()));
            rest.remove(breakpoint);
            bySite.put(site.id(), rest);
            site.owner().setInterest(site.id(), SiteInterest.BREAKPOINT, !rest.isEmpty());
        }
        if (breakpoint.unlisten != null) {
            breakpoint.unlisten.run();
            breakpoint.unlisten = null;
        }
    }

    synchronized int lastNumber() {
        return lastNumber;
    }

    List<Breakpoint> all() {
        return all;
    }

    /** In order of number. */
    List<Breakpoint> at(int site) {
        return bySite.getOrDefault(site, List.of());
    }

    /** Those that are enabled, and stop there if their conditions hold. */
    public List<Breakpoint> stoppingAt(int site) {
        List<Breakpoint> stopping = new ArrayList<>(1);
        for (Breakpoint breakpoint : at(site)) {
            if (breakpoint.stops() && breakpoint.enabled) {
                stopping.add(breakpoint);
            }
        }
        return stopping;
    }

    /** The ids of the sites that have any of those, sorted. */
    public int[] stoppingSites() {
        return bySite.keySet().stream()
                .filter(it -> !stoppingAt(it).isEmpty())
                .mapToInt(it -> it)
                .sorted()
                .toArray();
    }

    private List<Breakpoint> in(String internalName, @Nullable String fileName) {
        if (byKey.isEmpty()) {
            return List.of();
        }
        List<Breakpoint> found = new ArrayList<>(0);
        for (String key : LocationMatcher.keys(internalName, fileName)) {
            for (Breakpoint breakpoint : byKey.getOrDefault(key, List.of())) {
                if (breakpoint.matcher.matches(internalName, fileName) && !found.contains(breakpoint)) {
                    found.add(breakpoint);
                }
            }
        }
        return found;
    }

    @Override
    public boolean concerns(
            String internalName, @Nullable String fileName, boolean own, @Nullable ProtectionDomain domain) {
        return !in(internalName, fileName).isEmpty();
    }

    @Override
    public boolean concernsCode(ClassSummary summary) {
        for (Breakpoint watch : fieldWatches) {
            if (summary.mentions(((Location.Field) watch.location).field())) {
                return true;
            }
        }
        return false;
    }

    /** Binds the breakpoints that are in a class, and asks for their gates. */
    @Override
    public void plan(ProbedClass probed, @Nullable ProtectionDomain domain, ProbePlan plan) {
        List<Breakpoint> here = in(probed.name(), probed.fileName());
        Set<Breakpoint> concerned = new LinkedHashSet<>(here);
        concerned.addAll(fieldWatches);
        for (Breakpoint breakpoint : concerned) {
            if (probed.isJdk() && breakpoint.jdkUse == Breakpoint.JdkUse.NONE) {
                continue;
            }
            if (!probed.isJdk() && breakpoint.jdkUse == Breakpoint.JdkUse.GUESSED && here.contains(breakpoint)) {
                // The program has a class of that name after all.
                breakpoint.jdkUse = Breakpoint.JdkUse.NONE;
                unbind(breakpoint);
                breakpoint.sites.clear();
            }
            for (Site site : binder.sites(breakpoint, probed, domain)) {
                bind(breakpoint, site);
                plan.gate(site, breakpoint.stops() && breakpoint.spec.condition() == null);
            }
        }
    }

    private synchronized void bind(Breakpoint breakpoint, Site site) {
        if (!breakpoint.deleted && breakpoint.sites.add(site)) {
            breakpoint.isBroken = false;
            List<Breakpoint> here = new ArrayList<>(at(site.id()));
            here.add(breakpoint);
            bySite.put(site.id(), here);
            site.owner().setInterest(site.id(), SiteInterest.BREAKPOINT, true);
            if (journal != null && breakpoint.sites.size() == 1) {
                journal.note(Journal.Event.BOUND, breakpoint.title(), "");
            }
            output.debug(breakpoint.title() + " bound in " + site.owner().name() + "." + site.method());
        }
    }

    /** For a breakpoint that may be reached through a mark or a plain probe, rather than its gate. */
    synchronized void listenToMarks(Breakpoint breakpoint) {
        if (!breakpoint.deleted) {
            breakpoint.unlisten = interest.listen(breakpoint.sites);
        }
    }

    // Under run it may have bound in another JVM.
    private void report(Breakpoint breakpoint) {
        if (breakpoint.isBound()) {
            return;
        }
        if (journal != null) {
            journal.note(
                    breakpoint.whyRefused() != null
                            ? Journal.Event.REFUSED
                            : breakpoint.sawClass ? Journal.Event.UNBOUND : Journal.Event.UNSEEN,
                    breakpoint.title(),
                    breakpoint.whyUnbound());
        } else {
            output.notice(breakpoint.title() + " never bound: " + breakpoint.whyUnbound());
        }
    }

    /** Has the JVM's end name the breakpoints that never bound. */
    void reportUnboundAtExit() {
        if (reportsAtExit.getAndSet(true)) {
            return;
        }
        try {
            // Not a lambda, since premain comes here.
            Runtime.getRuntime().addShutdownHook(Daemons.create("exit", new Runnable() {
                @Override
                public void run() {
                    output.tellOfHitsPassedOver();
                    for (Breakpoint breakpoint : all) {
                        report(breakpoint);
                    }
                }
            }));
        } catch (IllegalStateException | SecurityException noMoreHooks) {
            // Set from a stop in a shutdown hook, or under a SecurityManager.
        }
    }
}
