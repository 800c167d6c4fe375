package io.rtdebug.agent.weave;

import io.rtdebug.agent.boot.bridge.DroppedArgument;
import io.rtdebug.agent.classes.BridgeClasses;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.agent.code.VerifierState;
import io.rtdebug.agent.code.VerifierTypes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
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
 * Adds the <i>envelope</i> to a method that has full probes, the inserted code that passes local variables to the
 * debugger. The envelope copies the arguments into slots above the method's own, and adds a last exception handler that
 * reports any exception leaving the method. The commands {@code retry} and {@code return} rely on the copies and on
 * that handler. The number of added slots also lets the debugger tell whether a running stack frame has full probes.
 */
public final class MethodEnvelope {
    // Numbers of unused slots to add, so that a frame's slot count shows whether it has traps (handlers that report the
    // locals when an instruction throws) and whether it is sparse (has full probes on only some lines).
    private static final int TRAPS = 1;
    private static final int SPARSE = 2;

    private static final Type OBJECT = Type.getType(Object.class);

    /**
     * Classes whose instances keep no other objects alive, so the saved copy of such an argument can stay a strong
     * reference.
     */
    private static final Set<String> VALUES = Set.of(
            "java/lang/String",
            "java/lang/Integer",
            "java/lang/Long",
            "java/lang/Double",
            "java/lang/Float",
            "java/lang/Short",
            "java/lang/Byte",
            "java/lang/Character",
            "java/lang/Boolean",
            "java/math/BigDecimal",
            "java/math/BigInteger");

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

    // A constructor gets no handler, since the verifier lets no handler span the constructor's call of super().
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

    /**
     * Returns whether a stack frame runs code with full probes, given the frame's number of local variable slots and
     * the original code of the frame's method.
     */
    public static boolean hasEnvelope(MethodCode code, int frameSlots) {
        return frameSlots >= slots(code) && frameSlots <= slots(code) + TRAPS + SPARSE;
    }

    public static boolean hasTraps(MethodCode code, int frameSlots) {
        return hasEnvelope(code, frameSlots) && ((frameSlots - slots(code)) & TRAPS) != 0;
    }

    /** Returns whether a frame has full probes on only some lines, while the others just report that they start. */
    public static boolean isSparse(MethodCode code, int frameSlots) {
        return hasEnvelope(code, frameSlots) && ((frameSlots - slots(code)) & SPARSE) != 0;
    }

    private static int slots(MethodCode code) {
        // One slot for the canary (see CanaryInserter), and one more to differ from a method that has only a canary.
        int slots = code.node().maxLocals + 2;
        for (Type type : savedTypes(code)) {
            slots += type.getSize();
        }
        return slots;
    }

    /** Adds the envelope. Call this after all other code has been inserted. */
    void wrap(int unwindSite, VerifierTypes types, boolean hasTraps, boolean isSparse) {
        int slots = slots(code) + (hasTraps ? TRAPS : 0) + (isSparse ? SPARSE : 0);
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
            weakenDroppedArguments(types);
            addHandler(unwindSite, types.hasFrames);
            addSavedToFrames();
        }
        // Set the canary, a slot that shows whether the frame has run compiled; see CanaryInserter.
        node.instructions.insert(new VarInsnNode(Opcodes.ISTORE, node.maxLocals));
        node.instructions.insert(new InsnNode(Opcodes.ICONST_1));
        node.maxLocals = slots;
    }

    // Where the method assigns a parameter, inserts a call of DroppedArgument.weaken. That call replaces the saved copy
    // of the argument with a weak reference, so that the copy keeps nothing alive.
    private void weakenDroppedArguments(VerifierTypes types) {
        for (int argument = 0, slot = 0;
                argument < saved.size();
                slot += saved.get(argument++).getSize()) {
            Type type = saved.get(argument);
            boolean mayHoldMuch = type.getSort() >= Type.ARRAY && !VALUES.contains(type.getInternalName());
            for (int index = 0; mayHoldMuch && index < code.size(); index++) {
                if (code.instruction(index) instanceof VarInsnNode store
                        && store.getOpcode() == Opcodes.ASTORE
                        && store.var == slot
                        && types.storesAnObject(index)) {
                    MethodNode weaken = new MethodNode();
                    weaken.visitInsn(Opcodes.DUP);
                    weaken.visitVarInsn(Opcodes.ALOAD, firstSlot + slot);
                    weaken.visitMethodInsn(
                            Opcodes.INVOKESTATIC,
                            Type.getInternalName(DroppedArgument.class),
                            "weaken",
                            Type.getMethodDescriptor(OBJECT, OBJECT, OBJECT),
                            false);
                    weaken.visitVarInsn(Opcodes.ASTORE, firstSlot + slot);
                    node.instructions.insertBefore(store, weaken.instructions);
                    saved.set(argument, OBJECT);
                }
            }
        }
    }

    private void addHandler(int site, boolean hasFrames) {
        LabelNode handler = new LabelNode();
        node.instructions.add(handler);
        if (hasFrames) {
            node.instructions.add(new VerifierState(List.of(), List.of("java/lang/Throwable")).frame());
        }
        node.visitInsn(Opcodes.DUP);
        node.visitLdcInsn(site);
        node.visitMethodInsn(Opcodes.INVOKESTATIC, BridgeClasses.BRIDGE, "unwind", "(Ljava/lang/Throwable;I)Z", false);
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

    // Adds code that passes the caught exception and the saved arguments to the debugger, and returns its answer:
    // return (T) Spill.open(exception, site).put(this).put(argument).leave();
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
