package io.rtdebug.agent.weave;

import io.rtdebug.agent.classes.BridgeClasses;
import io.rtdebug.agent.classes.ClassHierarchy;
import io.rtdebug.agent.classes.ClassSummary;
import io.rtdebug.agent.code.ClassCode;
import io.rtdebug.agent.code.ControlFlow;
import io.rtdebug.agent.code.InferringVerifier;
import io.rtdebug.agent.code.Instructions;
import io.rtdebug.agent.code.LayoutAnalyzer;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.code.NewLabels;
import io.rtdebug.agent.code.SlotWidener;
import io.rtdebug.agent.code.UnsafeToProbe;
import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.agent.code.VerifierState;
import io.rtdebug.agent.code.VerifierTypes;
import io.rtdebug.agent.site.MethodPlan;
import io.rtdebug.agent.site.ProbePlan;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.SiteKind;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Inserts full probes into one method. A <i>full probe</i> passes the local variables to the debugger, and writes back
 * any that the user changed. A <i>gate</i> is the test with which a full probe at a breakpoint decides whether to call
 * the debugger. Where the method's plan has no room for a full probe, a line may get a <i>mark</i>, which only reports
 * that the line starts.
 */
final class ProbeInserter implements TrapInserter.Sites, ProbeBudget.Costs {

    private final MethodNode node;
    private final ProbedClass probed;
    private final ProbePlan plan;
    private final boolean hasIndy;
    private final boolean hasFrames;
    private final MethodPlan planned;
    private final NewLabels newLabels;
    private final ControlFlow flow;
    private final ClassHierarchy hierarchy;
    private final int version;
    private final MethodCode code;
    private final VerifierTypes types;
    private final LayoutAnalyzer layouts;
    private final BitSet full = new BitSet();
    private final BitSet marked = new BitSet();
    private @Nullable BitSet assignable;
    private @Nullable BitSet linesBeforeGaps;
    private boolean isEnveloped;
    private int extraStack = ProbeCode.STACK;

    ProbeInserter(MethodNode node, ProbedClass probed, ProbePlan plan, int version, ClassHierarchy hierarchy) {
        this.version = version;
        this.hierarchy = hierarchy;
        this.node = node;
        this.probed = probed;
        this.plan = plan;
        newLabels = new NewLabels(node);
        ClassCode owner = Objects.requireNonNull(probed.code());
        code = new MethodCode(probed.name(), node, owner.generated, owner.missing);
        code.useVariablesOfProbes();
        MethodCode original = owner.method(code.key());
        code.setCaptures(original == null ? null : original.captures());
        planned = plan.of(code.key());
        flow = new ControlFlow(code);
        // JDK classes get no invokedynamic gates, since linking one runs much of the JDK's own code.
        hasIndy = owner.takesGates() && !probed.isJdk();
        types = new VerifierTypes(code, version, new SlotWidener(code, hierarchy));
        hasFrames = types.hasFrames;
        layouts = new LayoutAnalyzer(code, !planned.hasUnprovedVariables);
        if (types.losesUnbuiltThis()) {
            throw new UnsafeToProbe("it stores over 'this' before it has called the next constructor");
        }
    }

    /**
     * Inserts the probes. Returns how many of the added bytes are for recording, which lets the user step backwards.
     */
    int insert() {
        RecordInserter recorder =
                plan.isRecorded(code, types) ? new RecordInserter(code, probed, plan, newLabels, types) : null;
        if (recorder != null) {
            recorder.insertLines(false);
        }
        boolean gatesOnly = planned.extent() == MethodPlan.Extent.GATES;
        boolean hasTraps = plan.hasTraps() && planned.hasRoomForTraps();
        chooseWhereProbesGo();
        TrapInserter traps = new TrapInserter(code, hasFrames, planned.isSparse(), this);
        for (int index = 0; index < code.size(); index++) {
            VerifierState state = types.before(index);
            if (state != null) {
                insertBefore(index, state, full.get(index), !marked.get(index));
                if (!gatesOnly) {
                    insertExitAndAfterCall(index, state, full.get(index));
                }
                if (hasTraps) {
                    traps.cover(index, state);
                }
            }
        }

        traps.finish();
        insertEntryProbe(gatesOnly);
        if (recorder != null) {
            recorder.insertWrites();
            recorder.wrap();
        }
        int unwind = site(SiteKind.UNWIND, 0);
        isEnveloped = !gatesOnly && unwind != ProbedClass.NO_SITE;
        if (isEnveloped) {
            new MethodEnvelope(code).wrap(unwind, types, hasTraps, planned.isSparse());
        }
        node.maxStack += extraStack;
        return recorder == null ? 0 : recorder.bytesAdded();
    }

    /**
     * Returns whether the method is proved to verify, now that it has its probes. A method with stack map frames
     * verifies by construction, and a method without them is checked here. If this returns false, the caller must
     * insert the probes again, and the user will then be unable to assign the method's variables of reference type.
     */
    boolean isProved() {
        // From Java 7 on, only a class that the JVM does not verify can lack stack map frames.
        if (hasFrames || version >= Opcodes.V1_7) {
            return true;
        }
        // In a method with jsr, even a probe's load of a variable changes the types that a subroutine returns with
        // (JVMS 4.10.2.5).
        boolean typesMayDiffer = !planned.hasUnprovedVariables || hasSubroutine();
        if (InferringVerifier.accepts(code.owner(), node, hierarchy, typesMayDiffer)) {
            return true;
        }
        if (planned.hasUnprovedVariables) {
            throw new UnsafeToProbe(
                    "it was compiled for Java 6 or older, and its types cannot be checked; a class that it uses may be missing");
        }

        planned.hasUnprovedVariables = true;
        return false;
    }

    private boolean hasSubroutine() {
        for (int index = 0; index < code.size(); index++) {
            if (code.instruction(index).getOpcode() == Opcodes.JSR) {
                return true;
            }
        }
        return false;
    }

    /**
     * Tells the {@link ProbedClass} which probes the method lacks. The probes may be inserted several times before they
     * fit, so call this only for the attempt that is kept.
     */
    void record() {
        if (!isEnveloped) {
            probed.noteWithoutEnvelope(code.key());
        }
        if (assignable != null) {
            probed.noteAssignableCalls(code.key(), assignable);
        }
        if (linesBeforeGaps != null) {
            probed.noteLinesBeforeGaps(code.key(), linesBeforeGaps);
        }
    }

    private void chooseWhereProbesGo() {
        boolean isThin = planned.extent() == MethodPlan.Extent.THIN;
        boolean hasGaps = isThin || planned.extent() == MethodPlan.Extent.GATES;
        full.set(0, planned.extent() == MethodPlan.Extent.FULL ? code.size() : 0);
        marked.set(0, hasGaps ? 0 : code.size());
        if (planned.extent() == MethodPlan.Extent.FULL) {
            return;
        }

        ProbeBudget budget = new ProbeBudget(code);
        if (planned.spareBytes() > 0) {
            (isThin ? marked : full).or(budget.spend(planned.spareBytes(), gates(), this));
        }
        assignable = budget.coveredToTheNextLine(full);
        linesBeforeGaps = hasGaps ? budget.linesBeforeGaps(marked) : null;
    }

    private List<Integer> gates() {
        List<Integer> gates = new ArrayList<>();
        for (int index = 0; index < code.size(); index++) {
            if (apiKind(code.instruction(index)) != null
                    || (code.startsLine(index) && plan.isGate(site(SiteKind.LINE, index)))
                    || isWatchedWrite(index)
                    || (index == 0 && plan.isGate(site(SiteKind.ENTRY, 0)))) {
                gates.add(index);
            }
        }
        return gates;
    }

    @Override
    public int bytesAt(int index) {
        VerifierState state = types.before(index);
        int probes = (code.startsLine(index) ? 1 : 0) + (code.loopLine(index) != MethodCode.NO_LOOP ? 1 : 0);
        if (state == null || planned.extent() == MethodPlan.Extent.THIN) {
            return probes * ProbeBudget.MARK_BYTES;
        }
        VariableLayout used = usedAfterCall(index, state);
        return (probes == 0 ? 0 : probes * ProbeCode.bytes(layout(index, state)))
                + (used == null ? 0 : ProbeCode.bytes(used));
    }

    private void insertBefore(int index, VerifierState state, boolean isFull, boolean gatesOnly) {
        AbstractInsnNode instruction = code.instruction(index);
        AbstractInsnNode start = newLabels.startOf(instruction);
        if (code.startsLine(index)) {
            int site = site(SiteKind.LINE, index);
            if (!gatesOnly || plan.isGate(site)) {
                node.instructions.insertBefore(
                        start, isFull || plan.isGate(site) ? probe(site, layout(index, state), state) : mark(site));
            }
        }
        if (!gatesOnly && code.loopLine(index) != MethodCode.NO_LOOP) {
            int site = probed.siteId(SiteKind.LOOP, code.key(), index, code.loopLine(index));
            node.instructions.insertBefore(start, isFull ? probe(site, layout(index, state), state) : mark(site));
        }

        // A method in which a thread is about to stop gets a probe at every field write. A running call keeps the code
        // that it started with, so it needs these probes already in case the user sets a field watchpoint during the
        // stop.
        boolean mayBeWatched = planned.extent() == MethodPlan.Extent.FULL
                && (planned.isSteppedIn || (planned.isRequired && planned.willStop));
        if (isWatchedWrite(index) || (mayBeWatched && Instructions.isFieldWrite(instruction))) {
            node.instructions.insertBefore(instruction, writeProbe(index, state));
        }
        SiteKind api = apiKind(instruction);
        if (api != null) {
            node.instructions.insertBefore(start, apiProbe(site(api, index), index, state, api == SiteKind.EVAL));
        }
    }

    private void insertExitAndAfterCall(int index, VerifierState before, boolean isFull) {
        AbstractInsnNode instruction = code.instruction(index);
        if (Instructions.isReturn(instruction.getOpcode()) && site(SiteKind.RETURN, index) != ProbedClass.NO_SITE) {
            MethodNode exit = new MethodNode();
            MarkCode.exit(exit, instruction.getOpcode(), site(SiteKind.RETURN, index));
            node.instructions.insertBefore(instruction, exit.instructions);
        }
        if (instruction instanceof MethodInsnNode call
                && call.name.equals("addSuppressed")
                && call.owner.equals("java/lang/Throwable")) {
            MethodNode check = new MethodNode();
            check.visitInsn(Opcodes.DUP2);
            check.visitMethodInsn(
                    Opcodes.INVOKESTATIC,
                    BridgeClasses.BRIDGE,
                    "suppressing",
                    "(Ljava/lang/Throwable;Ljava/lang/Throwable;)V",
                    false);
            node.instructions.insertBefore(instruction, check.instructions);
        }
        VariableLayout used = isFull ? usedAfterCall(index, before) : null;
        if (used != null) {
            InsnList probe = probe(site(SiteKind.AFTER_CALL, index), used, afterCall(index, before));
            probe.add(new InsnNode(Opcodes.NOP));
            node.instructions.insert(instruction, probe);
        }
    }

    /**
     * Returns the variables that the rest of a line uses after a call. Returns null if there are none, or if the
     * instruction is not a call.
     */
    private @Nullable VariableLayout usedAfterCall(int index, VerifierState before) {
        BitSet slots = code.isCall(index) ? flow.slotsUsedAfter(index) : null;
        VariableLayout used = slots == null || slots.isEmpty()
                ? null
                : layout(index, afterCall(index, before)).only(slots);
        return used == null || used.locals().isEmpty() ? null : used;
    }

    private VerifierState afterCall(int index, VerifierState before) {
        return hasFrames ? before.after(code.instruction(index), code) : before;
    }

    private static InsnList mark(int site) {
        MethodNode mark = new MethodNode();
        if (site != ProbedClass.NO_SITE) {
            MarkCode.line(mark, site);
        }
        return mark.instructions;
    }

    private void insertEntryProbe(boolean gatesOnly) {
        int site = site(SiteKind.ENTRY, 0);
        if (plan.isGate(site) || (!gatesOnly && site != ProbedClass.NO_SITE)) {
            InsnList probe = plan.isGate(site) || planned.spillsAtEntry
                    ? probe(site, layout(0, entryState()), entryState())
                    : mark(site);
            // The probe may end in a stack map frame and the method may start with one, but two cannot share an offset.
            probe.add(new InsnNode(Opcodes.NOP));
            LabelNode start = new LabelNode();
            if (code.line(0) > 0) {
                probe.insert(new LineNumberNode(code.line(0), start));
            }
            probe.insert(start);
            node.instructions.insert(probe);
        }
    }

    // Returns the verifier's state on entry to the method. The state before instruction 0 cannot be used for this,
    // because in a method that starts with a loop it is the loop's stack map frame.
    private VerifierState entryState() {
        List<Object> locals = new AnalyzerAdapter(probed.name(), node.access, node.name, node.desc, null).locals;
        return new VerifierState(locals, List.of());
    }

    private static @Nullable SiteKind apiKind(AbstractInsnNode instruction) {
        String name =
                instruction instanceof MethodInsnNode call && call.owner.equals(ClassSummary.API) ? call.name : "";
        return name.equals("run") ? SiteKind.RUN : name.equals("eval") || name.equals("tryEval") ? SiteKind.EVAL : null;
    }

    @Override
    public int trapAt(int index, VariableLayout layout) {
        int site = site(SiteKind.TRAP, index);
        if (site != ProbedClass.NO_SITE) {
            probed.setLayout(site, layout);
        }
        return site;
    }

    @Override
    public VariableLayout layout(int index, VerifierState state) {
        return layouts.layout(index, state);
    }

    private int site(SiteKind kind, int index) {
        return probed.siteId(kind, code.key(), index, kind == SiteKind.ENTRY ? code.firstLine() : code.line(index));
    }

    private InsnList probe(int site, VariableLayout layout, VerifierState state) {
        if (site == ProbedClass.NO_SITE) {
            return new InsnList();
        }

        ProbeCode probe = start(site, layout);
        if (!layout.hasVariables() && !plan.isGate(site)) {
            probe.spillOnlyThis();
            return probe.instructions;
        }

        return finish(probe, site, state);
    }

    private boolean isWatchedWrite(int index) {
        return planned.isRequired
                && Instructions.isFieldWrite(code.instruction(index))
                && plan.isGate(site(SiteKind.WRITE, index));
    }

    private InsnList writeProbe(int index, VerifierState state) {
        int site = site(SiteKind.WRITE, index);
        if (site == ProbedClass.NO_SITE) {
            return new InsnList();
        }
        WriteProbe write = new WriteProbe((FieldInsnNode) code.instruction(index), state);
        VariableLayout layout = write.withValues(layout(index, state));
        probed.setLayout(site, layout);
        extraStack = Math.max(extraStack, WriteProbe.STACK);
        return finish(new ProbeCode(site, layout, write), site, state);
    }

    private InsnList finish(ProbeCode probe, int site, VerifierState state) {
        if (hasIndy && plan.isGate(site)) {
            extraStack = Math.max(extraStack, probe.ifGateOpens());
        } else {
            probe.ifWanted(plan.isGate(site));
        }
        probe.spillAndWriteBack(false);
        probe.end(hasFrames ? state : null);
        return probe.instructions;
    }

    // Builds the probe before a call of RuntimeDebugger. The stop happens in the probe, where locals can be written;
    // the call itself then just returns the outcome.
    private InsnList apiProbe(int site, int index, VerifierState state, boolean withArgument) {
        if (site == ProbedClass.NO_SITE) {
            return new InsnList();
        }
        ProbeCode probe = start(site, layout(index, state));
        probe.spillAndWriteBack(withArgument);
        probe.end(hasFrames ? state : null);
        return probe.instructions;
    }

    private ProbeCode start(int site, VariableLayout layout) {
        probed.setLayout(site, layout);
        return new ProbeCode(site, layout);
    }
}
