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

/**
 * Holds the breakpoints, indexed by number, by the classes that they could be in, and by the sites that they are bound
 * to. A site is a place in the bytecode, such as the start of a line, where a probe (injected code) can call the
 * debugger. To bind a breakpoint is to find its sites in a class.
 */
public final class BreakpointIndex implements ProbeDemand {
    private final SiteInterest interest;
    final BreakpointBinder binder;
    private final List<Breakpoint> all = new CopyOnWriteArrayList<>();
    private final Map<String, List<Breakpoint>> byKey = new ConcurrentHashMap<>();
    private final Map<Integer, List<Breakpoint>> bySite = new ConcurrentHashMap<>();
    private final List<Breakpoint> fieldWatches = new CopyOnWriteArrayList<>();
    private final Output output;
    private final @Nullable Journal journal;
    private int lastNumber;

    private final AtomicBoolean reportsAtExit = new AtomicBoolean();

    /**
     * Creates an empty index.
     *
     * @param journal the event log of the {@code rtdebug run} that started this JVM, or null if there is no such run
     */
    public BreakpointIndex(SiteInterest interest, BreakpointBinder binder, Output output, @Nullable Journal journal) {
        this.journal = journal;
        this.interest = interest;
        this.binder = binder;
        this.output = output;
    }

    /** Adds a breakpoint during premain, when none of the program's classes is loaded yet. */
    public void addBeforeMain(BreakpointSpec spec) {
        add(spec, null);
        reportUnboundAtExit();
    }

    /**
     * Adds a breakpoint to the index, without binding it.
     *
     * @param onlyFor the only thread that should stop, or null for any thread; a breakpoint for one thread gets no
     *     number
     */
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

    /** Removes a breakpoint that could not be set, and frees its number for the next breakpoint. */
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

    /** Returns the breakpoints that are bound to a site, in order of number. */
    List<Breakpoint> at(int site) {
        return bySite.getOrDefault(site, List.of());
    }

    private List<Breakpoint> matching(String internalName, @Nullable String fileName) {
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
        return !matching(internalName, fileName).isEmpty();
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

    /**
     * Binds the breakpoints that are in a class, and adds a gate for each of their sites to the plan. A gate is the
     * call site that decides whether a breakpoint's probe runs.
     */
    @Override
    public void plan(ProbedClass probed, @Nullable ProtectionDomain domain, ProbePlan plan) {
        List<Breakpoint> here = matching(probed.name(), probed.fileName());
        Set<Breakpoint> concerned = new LinkedHashSet<>(here);
        concerned.addAll(fieldWatches);
        for (Breakpoint breakpoint : concerned) {
            if (probed.isJdk() && breakpoint.jdkUse == Breakpoint.JdkUse.NONE) {
                continue;
            }
            if (!probed.isJdk() && breakpoint.jdkUse == Breakpoint.JdkUse.GUESSED && here.contains(breakpoint)) {
                // The breakpoint was assumed to mean a JDK class, but the program has a class of that name after all.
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

    /**
     * Makes the breakpoint also work in method calls that still run old code, which has no test for the breakpoint. It
     * does so by having the other probes at the breakpoint's sites call the debugger. Those probes include marks, the
     * calls of an empty method that stand at each line.
     */
    synchronized void listenToMarks(Breakpoint breakpoint) {
        if (!breakpoint.deleted) {
            breakpoint.unlisten = interest.listen(breakpoint.sites);
        }
    }

    // Reports the given breakpoint if it never bound. Under "rtdebug run" the breakpoint may have bound in another JVM,
    // so the report goes to the run's journal instead of to the user.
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

    /** Adds a shutdown hook, once, that reports the breakpoints that never bound. */
    void reportUnboundAtExit() {
        if (reportsAtExit.getAndSet(true)) {
            return;
        }
        try {
            // Not a lambda, because this runs in premain, where lambdas would slow down start-up.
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
            // No hook can be added: the breakpoint was set at a stop during shutdown, or a SecurityManager forbids it.
        }
    }
}
