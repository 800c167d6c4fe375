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

/** The probes that one class is to get. Methods go by name and descriptor. */
public final class ProbePlan {
    private final Map<String, MethodPlan> methods = new HashMap<>();
    private final Set<Integer> gates = new HashSet<>();
    public final boolean marks;

    /** Whether no stop is in sight, so that a method's speed matters more than its marks. */
    public final boolean isIdle;

    private boolean everyMethod;
    private boolean someMethod;
    private boolean traps;
    private @Nullable RecordedFields recordedFields;
    /** Whether a recorded class has test methods. */
    public boolean hasTests;

    public ProbePlan(boolean marks, boolean isIdle) {
        this.marks = marks;
        this.isIdle = isIdle;
    }

    /** Full probes on every line of the class. */
    public void probeEveryMethod() {
        everyMethod = true;
    }

    /** Full probes on every line of a method, even if the JIT will then not compile it. */
    public void probeToStep(String method) {
        probe(method).isSteppedIn = true;
    }

    /** Full probes in a method, and one that hands over the arguments as each call begins. */
    public void spillAtEntry(String method) {
        probe(method).spillsAtEntry = true;
        probe(method).willStop = true;
    }

    /** Traps wherever there are full probes. */
    public void addTraps() {
        traps = true;
    }

    /** Every method keeps the record. */
    public void record(RecordedFields fields) {
        recordedFields = fields;
    }

    /** Null unless the class is recorded. */
    public @Nullable RecordedFields recordedFields() {
        return recordedFields;
    }

    public boolean isRecorded(MethodCode method, VerifierTypes types) {
        if (recordedFields == null) {
            return false;
        }
        // The record's handlers cover the code before a constructor's call of the next constructor, and the code after
        // it.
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
     * A gate at the site, and full probes in its method.
     *
     * @param willStop whether each arrival there is a stop
     */
    public void gate(Site site, boolean willStop) {
        gates.add(site.id());
        require(site.method(), willStop);
    }

    /** Full probes in each method that calls {@code RuntimeDebugger}. */
    public void probeApiCalls(ClassCode code) {
        for (MethodCode method : code.methods()) {
            for (int i = 0; i < method.size(); i++) {
                if (method.instruction(i) instanceof MethodInsnNode call && call.owner.equals(ClassSummary.API)) {
                    require(method.key(), call.name.equals("run"));
                    // This frame will be running by the time that traps are asked for.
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

    /** To be asked once all demands are in. */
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

    /** Whether some method has a breakpoint or a call of the API, or is the user's own and about to be stepped into. */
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
