package io.rtdebug.agent.instrument;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Puts full probes into one method. */
final class ProbeInserter {
    private final MethodNode node;
    private final ProbedClass probed;
    private final ProbePlan plan;
    private final boolean hasIndy;
    private final boolean hasFrames;
    private final Map<AbstractInsnNode, LabelNode> newLabels = new HashMap<>();
    private final MethodCode code;
    private final @Nullable VerifierState[] states;
    private final LayoutAnalyzer layouts;
    private int extraStack = ProbeCode.STACK;

    /** A visitor that collects a method, and passes it on with its probes. */
    static MethodVisitor collect(
            int access,
            String name,
            String descriptor,
            String signature,
            String[] thrown,
            MethodVisitor out,
            ProbedClass probed,
            ProbePlan plan,
            int version) {
        return new MethodNode(Opcodes.ASM9, access, name, descriptor, signature, thrown) {
            @Override
            public void visitEnd() {
                new ProbeInserter(this, probed, plan, version).insert();
                accept(out);
            }
        };
    }

    private ProbeInserter(MethodNode node, ProbedClass probed, ProbePlan plan, int version) {
        this.node = node;
        this.probed = probed;
        this.plan = plan;
        labelEachNew();
        ClassCode owner = Objects.requireNonNull(probed.code());
        code = new MethodCode(probed.name(), node, owner.hasNames(), owner.generated);
        MethodCode original = owner.method(code.key());
        code.captures = original == null ? null : original.captures;
        hasIndy = owner.takesGates();
        hasFrames = VerifierState.needsFrames(code, version);
        layouts = new LayoutAnalyzer(code, probed.fileName());
        states = hasFrames ? VerifierState.fromFrames(code, layouts) : VerifierState.inferred(code);
    }

    // A frame names an uninitialised object by the offset of its NEW, so that label must stay behind any probe.
    private void labelEachNew() {
        Map<Object, LabelNode> moved = new HashMap<>();
        for (AbstractInsnNode next : node.instructions.toArray()) {
            if (next.getOpcode() == Opcodes.NEW) {
                LabelNode label = new LabelNode();
                for (AbstractInsnNode before = next.getPrevious();
                        before != null && before.getOpcode() < 0;
                        before = before.getPrevious()) {
                    moved.put(before, label);
                }
                node.instructions.insertBefore(next, label);
                newLabels.put(next, label);
            }
        }
        for (AbstractInsnNode next : node.instructions) {
            if (next instanceof FrameNode frame) {
                replaceAll(frame.local, moved);
                replaceAll(frame.stack, moved);
            }
        }
    }

    private static void replaceAll(List<Object> types, Map<Object, LabelNode> moved) {
        for (int i = 0; i < types.size(); i++) {
            LabelNode label = moved.get(types.get(i));
            if (label != null) {
                types.set(i, label);
            }
        }
    }

    private void insert() {
        boolean reduced = plan.isReduced(code.key());
        TrapInserter traps = new TrapInserter(code, hasFrames);
        for (int index = 0; index < code.size(); index++) {
            AbstractInsnNode instruction = code.instruction(index);
            AbstractInsnNode start = newLabels.containsKey(instruction) ? newLabels.get(instruction) : instruction;
            VerifierState state = states[index];
            if (state != null && code.startsLine(index)) {
                int site = site(Site.Kind.LINE, index);
                if (!reduced || plan.isGate(site)) {
                    node.instructions.insertBefore(start, probe(site, index, state));
                }
            }
            int target =
                    instruction.getOpcode() == Opcodes.GOTO ? code.position(((JumpInsnNode) instruction).label) : index;
            if (state != null
                    && !reduced
                    && target < index
                    && !code.startsLine(target)
                    && code.line(target) != code.line(index)) {
                int site = probed.siteId(Site.Kind.LOOP, code.key(), index, code.line(target));
                node.instructions.insertBefore(start, probe(site, index, state));
            }
            Site.Kind api = apiKind(instruction);
            if (state != null && api != null) {
                node.instructions.insertBefore(start, apiProbe(site(api, index), index, state, api == Site.Kind.EVAL));
            }
            if (state != null && !reduced) {
                insertExitAndAfterCall(index, state);
                if (plan.hasTraps()) {
                    traps.cover(index, state, this::trapProbe);
                }
            }
        }
        traps.finish();
        insertEntryProbe(reduced);
        int unwind = site(Site.Kind.UNWIND, 0);
        if (!reduced && unwind != ProbedClass.NO_SITE) {
            new MethodEnvelope(code).wrap(unwind, hasFrames);
            node.maxLocals += plan.hasTraps() ? 1 : 0;
        }
        probed.setEnveloped(code.key(), !reduced && unwind != ProbedClass.NO_SITE);
        node.maxStack += extraStack;
    }

    private void insertExitAndAfterCall(int index, VerifierState before) {
        AbstractInsnNode instruction = code.instruction(index);
        if (ExitCode.isReturn(instruction.getOpcode()) && site(Site.Kind.RETURN, index) != ProbedClass.NO_SITE) {
            MethodNode exit = new MethodNode();
            ExitCode.emit(exit, instruction.getOpcode(), site(Site.Kind.RETURN, index));
            node.instructions.insertBefore(instruction, exit.instructions);
        }
        if (instruction instanceof MethodInsnNode call
                && call.name.equals("addSuppressed")
                && call.owner.equals("java/lang/Throwable")) {
            MethodNode check = new MethodNode();
            check.visitInsn(Opcodes.DUP2);
            check.visitMethodInsn(
                    Opcodes.INVOKESTATIC,
                    ProbeCode.BRIDGE,
                    "suppressing",
                    "(Ljava/lang/Throwable;Ljava/lang/Throwable;)V",
                    false);
            node.instructions.insertBefore(instruction, check.instructions);
        }
        if (code.isCall(index) && new ControlFlow(code).usesVariableAfter(index)) {
            InsnList probe = probe(
                    site(Site.Kind.AFTER_CALL, index), index, hasFrames ? before.after(instruction, code) : before);
            probe.add(new InsnNode(Opcodes.NOP));
            node.instructions.insert(instruction, probe);
        }
    }

    private InsnList mark(int site) {
        MethodNode mark = new MethodNode();
        mark.visitLdcInsn(site);
        mark.visitMethodInsn(Opcodes.INVOKESTATIC, ProbeCode.BRIDGE, "mark", "(I)V", false);
        return mark.instructions;
    }

    private void insertEntryProbe(boolean reduced) {
        int site = site(Site.Kind.ENTRY, 0);
        if (plan.isGate(site) || (!reduced && site != ProbedClass.NO_SITE)) {
            InsnList probe =
                    plan.isGate(site) || plan.spillsAtEntry(code.key()) ? probe(site, 0, entryState()) : mark(site);
            // Two frames cannot share an offset.
            probe.add(new InsnNode(Opcodes.NOP));
            LabelNode start = new LabelNode();
            if (code.line(0) > 0) {
                probe.insert(new LineNumberNode(code.line(0), start));
            }
            probe.insert(start);
            node.instructions.insert(probe);
        }
    }

    // Not states[0], which is a loop's frame if the method starts with one.
    private VerifierState entryState() {
        List<Object> locals = new AnalyzerAdapter(probed.name(), node.access, node.name, node.desc, null).locals;
        return new VerifierState(locals, List.of());
    }

    private static Site.@Nullable Kind apiKind(AbstractInsnNode instruction) {
        String name =
                instruction instanceof MethodInsnNode call && call.owner.equals(ClassSummary.API) ? call.name : "";
        return name.equals("run")
                ? Site.Kind.RUN
                : name.equals("eval") || name.equals("tryEval") ? Site.Kind.EVAL : null;
    }

    private @Nullable ProbeCode trapProbe(int index, VerifierState state) {
        int site = site(Site.Kind.TRAP, index);
        return site == ProbedClass.NO_SITE ? null : start(site, index, state);
    }

    private int site(Site.Kind kind, int index) {
        return probed.siteId(kind, code.key(), index, code.line(index));
    }

    private InsnList probe(int site, int index, VerifierState state) {
        if (site == ProbedClass.NO_SITE) {
            return new InsnList();
        }
        ProbeCode probe = start(site, index, state);
        if (hasIndy && plan.isGate(site)) {
            extraStack = Math.max(extraStack, probe.ifGateOpens());
        } else {
            probe.ifWanted();
        }
        probe.spillAndWriteBack(false);
        probe.end(hasFrames ? state : null);
        return probe.instructions;
    }

    // The stop happens in the probe, where locals can be written; the call itself then just returns its outcome.
    private InsnList apiProbe(int site, int index, VerifierState state, boolean withArgument) {
        if (site == ProbedClass.NO_SITE) {
            return new InsnList();
        }
        ProbeCode probe = start(site, index, state);
        probe.spillAndWriteBack(withArgument);
        probe.end(hasFrames ? state : null);
        return probe.instructions;
    }

    private ProbeCode start(int site, int index, VerifierState state) {
        VariableLayout layout = layouts.layout(index, state);
        probed.setLayout(site, layout);
        return new ProbeCode(site, layout);
    }
}
