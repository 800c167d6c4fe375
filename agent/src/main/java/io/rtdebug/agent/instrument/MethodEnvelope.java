package io.rtdebug.agent.instrument;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * What goes around the whole of a fully probed method: copies of its arguments in slots above its own, and a last
 * handler that tells of an exception leaving it. The added slots also tell a frame with full probes from one without.
 */
public final class MethodEnvelope {
    private final MethodCode code;
    private final MethodNode node;
    private final List<Type> saved;
    private final int firstSlot;
    private final LabelNode start = new LabelNode();

    MethodEnvelope(MethodCode code) {
        this.code = code;
        this.node = code.node();
        this.saved = savedTypes(code);
        this.firstSlot = node.maxLocals + 1;
    }

    // The verifier lets no handler span a constructor's call of super().
    private static boolean hasHandler(MethodCode code) {
        return !code.name().equals("<init>");
    }

    private static List<Type> savedTypes(MethodCode code) {
        List<Type> types = new ArrayList<>();
        if (hasHandler(code)) {
            types.addAll(code.isStatic() ? List.of() : List.of(Type.getObjectType(code.owner())));
            types.addAll(List.of(Type.getArgumentTypes(code.node().desc)));
        }
        return types;
    }

    /** Whether a frame of this original method with so many slots was entered with full probes. */
    public static boolean isAround(MethodCode code, int frameSlots) {
        return frameSlots == slots(code) || hasTraps(code, frameSlots);
    }

    /** Traps take one slot more. */
    public static boolean hasTraps(MethodCode code, int frameSlots) {
        return frameSlots == slots(code) + 1;
    }

    private static int slots(MethodCode code) {
        // A canary, and one more than a method with marks has.
        int slots = code.node().maxLocals + 2;
        for (Type type : savedTypes(code)) {
            slots += type.getSize();
        }
        return slots;
    }

    /** To be called last. */
    void wrap(int unwindSite, boolean hasFrames) {
        if (hasHandler(code)) {
            InsnList prologue = new InsnList();
            int slot = 0;
            for (Type type : saved) {
                prologue.add(new VarInsnNode(type.getOpcode(Opcodes.ILOAD), slot));
                prologue.add(new VarInsnNode(type.getOpcode(Opcodes.ISTORE), firstSlot + slot));
                slot += type.getSize();
            }
            prologue.add(start);
            node.instructions.insert(prologue);
            addHandler(unwindSite, hasFrames);
            addSavedToFrames();
        }
        // As in CanaryInserter.
        node.instructions.insert(new VarInsnNode(Opcodes.ISTORE, node.maxLocals));
        node.instructions.insert(new InsnNode(Opcodes.ICONST_1));
        node.maxLocals = slots(code);
    }

    private void addHandler(int site, boolean hasFrames) {
        LabelNode handler = new LabelNode();
        node.instructions.add(handler);
        if (hasFrames) {
            node.instructions.add(new VerifierState(List.of(), List.of("java/lang/Throwable")).frame());
        }
        node.visitInsn(Opcodes.DUP);
        node.visitLdcInsn(site);
        node.visitMethodInsn(Opcodes.INVOKESTATIC, ProbeCode.BRIDGE, "unwind", "(Ljava/lang/Throwable;I)Z", false);
        LabelNode leave = new LabelNode();
        node.instructions.add(new JumpInsnNode(Opcodes.IFNE, leave));
        node.visitInsn(Opcodes.ATHROW);
        node.instructions.add(leave);
        if (hasFrames) {
            node.instructions.add(new VerifierState(List.of(), List.of("java/lang/Throwable")).frame());
        }
        returnAsTheUserAsked(site);
        node.tryCatchBlocks.add(new TryCatchBlockNode(start, handler, handler, null));
    }

    // return (T) Spill.open(leave, site).put(this).put(argument).leave();
    private void returnAsTheUserAsked(int site) {
        List<VariableLayout.Local> arguments = new ArrayList<>();
        int slot = firstSlot;
        for (Type type : saved) {
            arguments.add(new VariableLayout.Local("", type.getDescriptor(), null, slot, null));
            slot += type.getSize();
        }
        ProbeCode leave = new ProbeCode(site, new VariableLayout(arguments, false, false));
        leave.spillAndReturn(Type.getReturnType(node.desc));
        node.instructions.add(leave.instructions);
    }

    private void addSavedToFrames() {
        for (AbstractInsnNode next : node.instructions) {
            if (next instanceof FrameNode frame && !saved.isEmpty()) {
                List<Object> locals = new ArrayList<>(frame.local);
                locals.addAll(Collections.nCopies(
                        firstSlot - VerifierState.slots(frame.local).size(), Opcodes.TOP));
                for (Type type : saved) {
                    locals.add(VerifierState.typeOf(type));
                }
                frame.local = locals;
            }
        }
    }
}
