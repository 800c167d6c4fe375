package io.rtdebug.agent.control;

import io.rtdebug.agent.instrument.ProbeTable;
import io.rtdebug.agent.instrument.Site;
import java.lang.invoke.CallSite;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.invoke.MutableCallSite;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/**
 * The tests that stand at breakpoints. Each is a call site that the JIT inlines, with a compiled condition in it, so a
 * condition that is false costs next to nothing and spills nothing.
 */
public final class Gates {
    private final BreakpointIndex index;
    private final ProbeTable table;
    private final Stops stops;
    // The class that links a gate keeps it alive.
    private final Map<MutableCallSite, Site> linked = new WeakHashMap<>();

    public Gates(BreakpointIndex index, ProbeTable table, Stops stops) {
        this.index = index;
        this.table = table;
        this.stops = stops;
    }

    synchronized CallSite link(MethodType type, int site) {
        MutableCallSite gate = new MutableCallSite(type);
        linked.put(gate, table.site(site));
        gate.setTarget(target(type, table.site(site)));
        return gate;
    }

    /** To be called whenever breakpoints change. */
    synchronized void refresh() {
        linked.forEach((gate, site) -> gate.setTarget(target(gate.type(), site)));
        MutableCallSite.syncAll(linked.keySet().toArray(new MutableCallSite[0]));
    }

    /** To be called when a condition at a site has been compiled. */
    synchronized void refresh(Site changed) {
        linked.forEach((gate, site) -> {
            if (site.id() == changed.id()) {
                gate.setTarget(target(gate.type(), site));
            }
        });
    }

    private MethodHandle target(MethodType type, Site site) {
        List<Breakpoint> active = site.owner().loader() == null
                ? List.of()
                : index.at(site.id()).stream()
                        .filter(it ->
                                it.isActive(stops) && !BoundCode.of(it, site).isBroken())
                        .toList();
        MethodHandle condition = active.size() == 1 ? GateHandles.condition(active.get(0), site, type) : null;
        return condition != null ? condition : GateHandles.constant(!active.isEmpty(), type);
    }
}
