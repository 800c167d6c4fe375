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
 * The tests that stand at breakpoints. Each is a call site that the JIT inlines, with a compiled condition in it, so a
 * condition that is false costs next to nothing and spills nothing.
 */
public final class Gates {
    private final ProbeTable table;
    private final BreakpointIndex index;
    private final SiteInterest interest;
    private final Stops stops;
    // The class that links a gate keeps it alive.
    private final Map<MutableCallSite, Gate> linked = new WeakHashMap<>();

    private static final class Gate {
        final Site site;
        /** What the target stands for: a Boolean, or the breakpoint whose condition it is. */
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

    /** Makes the call site of a gate, when its instruction first runs. */
    public synchronized CallSite link(MethodType type, int site) {
        MutableCallSite callSite = new MutableCallSite(type);
        Gate gate = new Gate(table.site(site));
        linked.put(callSite, gate);
        update(callSite, gate);
        return callSite;
    }

    /** To be called whenever breakpoints change, or what is followed. */
    public synchronized void refresh() {
        linked.forEach(this::update);
    }

    /** To be called when a condition at a site has been compiled. */
    synchronized void refresh(Site changed) {
        linked.forEach((callSite, gate) -> {
            if (gate.site.id() == changed.id()) {
                update(callSite, gate);
            }
        });
    }

    // Setting a target throws away the compiled code around the gate, so it is done only for a real change.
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
