package io.rtdebug.agent.breakpoint;

import io.rtdebug.agent.event.SiteInterest;
import io.rtdebug.agent.site.ProbeTable;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.stop.Stops;
import java.lang.invoke.CallSite;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.invoke.MutableCallSite;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Links and updates the gates. A gate is the {@code invokedynamic} call site at a breakpoint that decides whether the
 * probe behind it, the injected code that copies the locals and calls the debugger, runs. The JIT inlines the gate with
 * the breakpoint's compiled condition, so a false condition costs next to nothing and copies no locals.
 */
public final class Gates {
    private final ProbeTable table;
    private final BreakpointIndex index;
    private final SiteInterest interest;
    private final Stops stops;
    // The keys can be weak, because the class that links a call site keeps that call site alive.
    private final Map<MutableCallSite, Gate> linked = new WeakHashMap<>();

    private static final class Gate {
        final Site site;
        /**
         * What the call site's current target does: a Boolean if it always returns that value, or else the breakpoint
         * whose condition it evaluates.
         */
        @Nullable
        Object state;

        Gate(Site site) {
            this.site = site;
        }
    }

    public Gates(ProbeTable table, BreakpointIndex index, SiteInterest interest, Stops stops) {
        this.table = table;
        this.index = index;
        this.interest = interest;
        this.stops = stops;
    }

    /** Creates the call site of a gate. This is called when the gate's instruction first runs. */
    public synchronized CallSite link(MethodType type, int site) {
        MutableCallSite callSite = new MutableCallSite(type);
        Gate gate = new Gate(table.site(site));
        linked.put(callSite, gate);
        update(callSite, gate);
        return callSite;
    }

    /**
     * Updates every gate. Call this whenever breakpoints change, and whenever another feature, such as stepping,
     * changes the sites (places in the bytecode) at which it needs probes to run.
     */
    public synchronized void refresh() {
        linked.forEach(this::update);
    }

    /** Updates the gates of one site. Call this when a condition there has been compiled, or has failed to compile. */
    synchronized void refresh(Site changed) {
        linked.forEach((callSite, gate) -> {
            if (gate.site.id() == changed.id()) {
                update(callSite, gate);
            }
        });
    }

    // Setting a target discards the JIT-compiled code around the gate, so it is set only if the gate's state changed.
    private void update(MutableCallSite callSite, Gate gate) {
        Site site = gate.site;
        if (site.owner().loader() == null) {
            return;
        }
        List<Breakpoint> active = index.at(site.id()).stream()
                .filter(it -> it.isActive(stops) && !BoundCode.of(it, site).isBroken())
                .toList();
        boolean followed = interest.isFollowed(table.interest(site.id()));
        boolean conditional = !followed
                && active.size() == 1
                && BoundCode.of(active.get(0), site).compiledCondition() != null;
        boolean open = followed || !active.isEmpty();
        Object state = conditional ? active.get(0) : open;
        if (!state.equals(gate.state)) {
            gate.state = state;
            MethodHandle condition = conditional ? GateHandles.condition(active.get(0), site, callSite.type()) : null;
            callSite.setTarget(condition != null ? condition : GateHandles.constant(open, callSite.type()));
        }
    }
}
