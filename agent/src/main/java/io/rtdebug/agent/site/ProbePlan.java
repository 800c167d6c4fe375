package io.rtdebug.agent.site;

import io.rtdebug.agent.classes.ClassSummary;
import io.rtdebug.agent.code.ClassCode;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.code.VerifierTypes;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * The probes (inserted code) that one class is to get. Methods are given by name and descriptor.
 *
 * <p>A <i>mark</i> only reports that a line starts. A <i>full probe</i> also passes the local variables to the
 * debugger. A <i>gate</i> is the full probe that tests a breakpoint. A <i>trap</i> is an exception handler that reports
 * the local variables when an instruction throws.
 */
public final class ProbePlan {
    private final Map<String, MethodPlan> methods = new HashMap<>();
    private final Set<Integer> gates = new HashSet<>();
    public final boolean marks;

    /**
     * True while the program is not yet expected to stop. A method then gets no marks if they would make the method too
     * long for the JIT to inline.
     */
    public final boolean isIdle;

    private boolean everyMethod;
    private boolean someMethod;
    private boolean traps;
    private @Nullable RecordedFields recordedFields;
    /** Whether the class has test methods, and is recorded so that the user can step backwards. */
    public boolean hasTests;

    public ProbePlan(boolean marks, boolean isIdle) {
        this.marks = marks;
        this.isIdle = isIdle;
    }

    /** Asks for full probes on every line of the class. */
    public void probeEveryMethod() {
        everyMethod = true;
    }

    /** Asks for full probes on every line of a method, even if that makes it too long for the JIT to compile. */
    public void probeToStep(String method) {
        probe(method).isSteppedIn = true;
    }

    /**
     * Asks for full probes in a method, and for a probe at the method's entry that passes each call's arguments to the
     * debugger.
     */
    public void spillAtEntry(String method) {
        probe(method).spillsAtEntry = true;
        probe(method).willStop = true;
    }

    /** Asks for traps in every method that gets full probes. */
    public void addTraps() {
        traps = true;
    }

    /** Asks that every method record what it does, so that the user can step backwards. */
    public void record(RecordedFields fields) {
        recordedFields = fields;
    }

    /**
     * Returns the table that gives an id to each field that recorded code writes, or null if the class is not recorded.
     */
    public @Nullable RecordedFields recordedFields() {
        return recordedFields;
    }

    public boolean isRecorded(MethodCode method, VerifierTypes types) {
        if (recordedFields == null) {
            return false;
        }
        // Recording a constructor needs a single super(...) or this(...) call, since one exception handler covers the
        // code before that call and another covers the code after it.
        boolean can =
                !of(method.key()).isTooLongToRecord && (!method.name().equals("<init>") || types.hasOneSuperCall());
        if (!can) {
            recordedFields.noteUnrecorded(method);
        }
        return can;
    }

    public boolean hasTraps() {
        return traps;
    }

    /**
     * Asks for a gate at a site, and for full probes in the site's method.
     *
     * @param willStop whether the program stops every time that it reaches the site
     */
    public void gate(Site site, boolean willStop) {
        gates.add(site.id());
        require(site.method(), willStop);
    }

    /** Asks for full probes in each method that calls {@code RuntimeDebugger}. */
    public void probeApiCalls(ClassCode code) {
        for (MethodCode method : code.methods()) {
            for (int i = 0; i < method.size(); i++) {
                if (method.instruction(i) instanceof MethodInsnNode call && call.owner.equals(ClassSummary.API)) {
                    require(method.key(), call.name.equals("run"));
                    // A call of pushWithRepl asks for traps when it runs, but that is too late for the calling method,
                    // since a running frame keeps its old code. So add the traps now.
                    if (call.name.equals("pushWithRepl")) {
                        addTraps();
                    }
                }
            }
        }
    }

    private void require(String method, boolean willStop) {
        probe(method).isRequired = true;
        probe(method).willStop |= willStop;
    }

    private MethodPlan probe(String method) {
        someMethod = true;
        return of(method, MethodPlan.Extent.FULL);
    }

    /** Returns the plan of one method. Call this only after every {@link ProbeDemand} has added its requests. */
    public MethodPlan of(String method) {
        return of(
                method,
                everyMethod ? MethodPlan.Extent.FULL : marks ? MethodPlan.Extent.MARKS : MethodPlan.Extent.NONE);
    }

    private MethodPlan of(String method, MethodPlan.Extent ifNew) {
        MethodPlan plan = methods.get(method);
        if (plan == null) {
            plan = new MethodPlan(ifNew, marks);
            methods.put(method, plan);
        }
        return plan;
    }

    /**
     * Returns whether some method has a breakpoint or a call of {@code RuntimeDebugger}. If {@code own} says that the
     * class is the user's own code, a method that is about to be stepped into counts too.
     */
    public boolean expectsStop(boolean own) {
        for (MethodPlan method : methods.values()) {
            if (method.isRequired || (own && method.isSteppedIn)) {
                return true;
            }
        }
        return false;
    }

    public boolean hasFullProbes() {
        return everyMethod || someMethod;
    }

    public boolean isGate(int site) {
        return gates.contains(site);
    }
}
