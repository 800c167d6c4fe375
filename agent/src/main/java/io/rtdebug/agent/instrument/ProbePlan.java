package io.rtdebug.agent.instrument;

import java.util.HashSet;
import java.util.Set;

/** The probes that one class is to get. Methods go by name and descriptor. */
public final class ProbePlan {
    private final Set<String> full = new HashSet<>();
    private final Set<Integer> gates = new HashSet<>();
    private final Set<String> spilledAtEntry = new HashSet<>();
    private final Set<String> gated = new HashSet<>();
    private final Set<String> reduced = new HashSet<>();
    private final Set<String> untouched = new HashSet<>();
    final boolean marks;
    private boolean everyMethod;
    private boolean traps;

    ProbePlan(boolean marks) {
        this.marks = marks;
    }

    /** Full probes on every line of the class. */
    public void probeEveryMethod() {
        everyMethod = true;
    }

    /** Full probes on every line of a method. */
    public void probe(String method) {
        full.add(method);
    }

    /** As {@link #probe}, and one more that hands over the arguments as each call begins. */
    public void spillAtEntry(String method) {
        probe(method);
        spilledAtEntry.add(method);
    }

    boolean spillsAtEntry(String method) {
        return spilledAtEntry.contains(method);
    }

    /** Traps wherever there are full probes. */
    public void addTraps() {
        traps = true;
    }

    boolean hasTraps() {
        return traps;
    }

    /** A gate at the site, and full probes on every line of its method. */
    public void gate(Site site) {
        gates.add(site.id());
        require(site.method());
    }

    void require(String method) {
        full.add(method);
        gated.add(method);
    }

    boolean hasFullProbes() {
        return everyMethod || !full.isEmpty();
    }

    boolean isFull(String method) {
        return reduced.contains(method) ? gated.contains(method) : everyMethod || full.contains(method);
    }

    boolean isGate(int site) {
        return gates.contains(site);
    }

    /** Whether a method gets only the probes that were asked for by line. */
    boolean isReduced(String method) {
        return reduced.contains(method);
    }

    boolean isUntouched(String method) {
        return untouched.contains(method);
    }

    /** Plans less for a method that came out too large. False if that loses a breakpoint. */
    boolean shrink(String method) {
        if (isFull(method) && reduced.add(method)) {
            return true;
        }
        untouched.add(method);
        return !gated.contains(method);
    }
}
