package io.rtdebug.agent.instrument;

import io.rtdebug.agent.boot.bridge.Bridge;
import io.rtdebug.agent.boot.bridge.Spill;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** The instructions of a full probe. All of them leave the operand stack as they found it. */
final class ProbeCode {
    static final String BRIDGE = MarkInserter.BRIDGE;
    static final String SPILL = Spill.class.getName().replace('.', '/');
    /** Beyond a gate's arguments: a subject or a spill, its copy, and a long. */
    static final int STACK = 4;

    private static final String OBJECT = "Ljava/lang/Object;";
    private static final String RETURNS_SPILL = ")L" + SPILL + ";";
    // Method handles take at most 255 slots, and their adapters need a few.
    private static final int MAX_GATE_SLOTS = 200;
    private static final Handle GATE = new Handle(
            Opcodes.H_INVOKESTATIC,
            BRIDGE,
            "gate",
            "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;II)"
                    + "Ljava/lang/invoke/CallSite;",
            false);

    final InsnList instructions = new InsnList();
    private final int site;
    private final VariableLayout layout;
    private final LabelNode skip = new LabelNode();

    ProbeCode(int site, VariableLayout layout) {
        this.site = site;
        this.layout = layout;
    }

    /** Skips the rest unless {@code Bridge.wants(site)}. */
    void ifWanted() {
        instructions.add(new LdcInsnNode(site));
        call(Opcodes.INVOKESTATIC, BRIDGE, "wants", "(I)Z");
        instructions.add(new JumpInsnNode(Opcodes.IFEQ, skip));
    }

    /** Skips the rest unless {@code Bridge.trapped} wants the exception on top of the stack. */
    void ifTrapped() {
        instructions.add(new InsnNode(Opcodes.DUP));
        call(Opcodes.INVOKESTATIC, BRIDGE, "trapped", "(Ljava/lang/Throwable;)Z");
        instructions.add(new JumpInsnNode(Opcodes.IFEQ, skip));
    }

    /** Skips the rest unless the site's gate, given every variable, says so. Returns the stack that this takes. */
    int ifGateOpens() {
        int ticket = Bridge.newGateTicket();
        instructions.add(new LdcInsnNode(ticket));
        call(Opcodes.INVOKESTATIC, BRIDGE, "mayRunGate", "(I)Z");
        instructions.add(new JumpInsnNode(Opcodes.IFEQ, skip));
        StringBuilder descriptor = new StringBuilder("(");
        int slots = 0;
        for (VariableLayout.Local local : layout.locals()) {
            slots += Type.getType(local.descriptor()).getSize();
        }
        for (VariableLayout.Local local : slots <= MAX_GATE_SLOTS ? layout.locals() : List.<VariableLayout.Local>of()) {
            Type type = Type.getType(local.descriptor());
            instructions.add(new VarInsnNode(type.getOpcode(Opcodes.ILOAD), local.slot()));
            // Naming a class here would load it, and check that it is accessible.
            descriptor.append(type.getSort() >= Type.ARRAY ? OBJECT : local.descriptor());
        }
        instructions.add(new InvokeDynamicInsnNode("gate", descriptor + ")Z", GATE, site, ticket));
        instructions.add(new JumpInsnNode(Opcodes.IFEQ, skip));
        return slots;
    }

    /**
     * {@code if (Spill.open(site).put(a).put(b).hit()) { spill = Spill.changed(); a = spill.next(); ... }}
     *
     * @param withSubject whether to pass a copy of the reference on top of the stack
     */
    void spillAndWriteBack(boolean withSubject) {
        if (withSubject) {
            instructions.add(new InsnNode(Opcodes.DUP));
        }
        spill(withSubject);
        call(Opcodes.INVOKEVIRTUAL, SPILL, "hit", "()Z");
        instructions.add(new JumpInsnNode(Opcodes.IFEQ, skip));
        call(Opcodes.INVOKESTATIC, SPILL, "changed", "(" + RETURNS_SPILL);
        for (VariableLayout.Local local : layout.locals()) {
            instructions.add(new InsnNode(Opcodes.DUP));
            writeBack(local);
        }
        call(Opcodes.INVOKEVIRTUAL, SPILL, "done", "()V");
    }

    private void spill(boolean withSubject) {
        instructions.add(new LdcInsnNode(site));
        call(Opcodes.INVOKESTATIC, SPILL, "open", (withSubject ? "(" + OBJECT + "I" : "(I") + RETURNS_SPILL);
        for (VariableLayout.Local local : layout.locals()) {
            Type type = Type.getType(local.descriptor());
            instructions.add(new VarInsnNode(type.getOpcode(Opcodes.ILOAD), local.slot()));
            call(Opcodes.INVOKEVIRTUAL, SPILL, "put", "(" + onStack(type) + RETURNS_SPILL);
        }
    }

    /** Takes the subject off the stack, and returns from the method what the agent makes of it. */
    void spillAndReturn(Type result) {
        spill(true);
        call(Opcodes.INVOKEVIRTUAL, SPILL, "leave", "(" + RETURNS_SPILL);
        if (result.getSort() != Type.VOID) {
            readNext(result);
        }
        instructions.add(new InsnNode(result.getOpcode(Opcodes.IRETURN)));
    }

    private void writeBack(VariableLayout.Local local) {
        if (local.storedAs() == null) {
            call(Opcodes.INVOKEVIRTUAL, SPILL, "skip", "()V");
            return;
        }
        Type type = Type.getType(local.storedAs());
        readNext(type);
        instructions.add(new VarInsnNode(type.getOpcode(Opcodes.ISTORE), local.slot()));
    }

    private void readNext(Type type) {
        String onStack = onStack(type);
        String getter =
                switch (onStack) {
                    case "I" -> "nextInt";
                    case "J" -> "nextLong";
                    case "F" -> "nextFloat";
                    case "D" -> "nextDouble";
                    default -> "next";
                };
        call(Opcodes.INVOKEVIRTUAL, SPILL, getter, "()" + onStack);
        if (!type.getDescriptor().equals(OBJECT) && onStack.equals(OBJECT)) {
            instructions.add(new TypeInsnNode(Opcodes.CHECKCAST, type.getInternalName()));
        }
    }

    /** Where the skipped code ends. The state is the one before the probe, or null if the method has no frames. */
    void end(@Nullable VerifierState state) {
        instructions.add(skip);
        if (state != null) {
            instructions.add(state.afterWriteBack(layout).frame());
        }
    }

    private static String onStack(Type type) {
        return type.getSort() >= Type.ARRAY ? OBJECT : type.getSort() <= Type.INT ? "I" : type.getDescriptor();
    }

    private void call(int opcode, String owner, String name, String descriptor) {
        instructions.add(new MethodInsnNode(opcode, owner, name, descriptor, false));
    }
}
