package io.rtdebug.agent.control;

import io.rtdebug.agent.instrument.ProbePlan;
import io.rtdebug.agent.instrument.ProbedClass;
import io.rtdebug.agent.instrument.Site;
import io.rtdebug.console.model.BreakpointSpec;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** The breakpoints by number, by the classes that they could be in, and by the sites that they are bound to. */
final class BreakpointIndex {
    private final SiteInterest attention;
    private final BreakpointBinder binder;
    private final List<Breakpoint> all = new CopyOnWriteArrayList<>();
    private final Map<String, List<Breakpoint>> byKey = new ConcurrentHashMap<>();
    private final Map<Integer, List<Breakpoint>> bySite = new ConcurrentHashMap<>();
    private final Output output;
    private int lastNumber;

    BreakpointIndex(SiteInterest attention, Output output) {
        this.attention = attention;
        this.output = output;
        this.binder = new BreakpointBinder(output);
    }

    /** @param onlyFor if set, it gets no number */
    synchronized Breakpoint add(BreakpointSpec spec, @Nullable Thread onlyFor) {
        Breakpoint breakpoint = new Breakpoint(onlyFor == null ? ++lastNumber : 0, spec, onlyFor);
        all.add(breakpoint);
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
        Objects.requireNonNull(byKey.get(breakpoint.matcher.key())).remove(breakpoint);
        for (Site site : breakpoint.sites) {
            List<Breakpoint> rest = new ArrayList<>(at(site.id()));
            rest.remove(breakpoint);
            bySite.put(site.id(), rest);
            site.owner().setInterest(site.id(), SiteInterest.BREAKPOINT, !rest.isEmpty());
        }
        if (breakpoint.holdsAttention.getAndSet(false)) {
            attention.release();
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

    List<Breakpoint> in(String internalName, @Nullable String fileName) {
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

    /** Binds the breakpoints that are in a class, and asks for their gates. */
    void plan(ProbedClass probed, @Nullable ProtectionDomain domain, ProbePlan plan) {
        for (Breakpoint breakpoint : in(probed.name(), probed.fileName())) {
            for (Site site : binder.sites(breakpoint, probed, domain)) {
                bind(breakpoint, site);
                plan.gate(site);
                if (!Objects.requireNonNull(probed.code()).takesGates()) {
                    needAttention(breakpoint);
                }
            }
        }
    }

    private synchronized void bind(Breakpoint breakpoint, Site site) {
        if (!breakpoint.deleted && breakpoint.sites.add(site)) {
            List<Breakpoint> here = new ArrayList<>(at(site.id()));
            here.add(breakpoint);
            bySite.put(site.id(), here);
            site.owner().setInterest(site.id(), SiteInterest.BREAKPOINT, true);
            output.debug(breakpoint.title() + " bound in " + site.owner().name() + "." + site.method());
        }
    }

    /** For a breakpoint that may be reached through a mark or a plain probe, rather than its gate. */
    synchronized void needAttention(Breakpoint breakpoint) {
        if (!breakpoint.deleted && !breakpoint.holdsAttention.getAndSet(true)) {
            attention.hold();
        }
    }
}
