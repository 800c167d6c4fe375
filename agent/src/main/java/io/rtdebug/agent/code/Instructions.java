package io.rtdebug.agent.code;

import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;

/** Tells kinds of instruction apart. */
public final class Instructions {
    private Instructions() {}

    public static boolean isReturn(int opcode) {
        return opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN;
    }

    public static boolean isArrayStore(int opcode) {
        return opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE;
    }

    /**
     * Returns whether an instruction writes a field, other than the fields in which the compiler keeps an outer
     * instance or a captured variable.
     */
    public static boolean isFieldWrite(AbstractInsnNode instruction) {
        return instruction instanceof FieldInsnNode field
                && (field.getOpcode() == Opcodes.PUTFIELD || field.getOpcode() == Opcodes.PUTSTATIC)
                && !field.name.startsWith("this$")
                && !field.name.startsWith("val$");
    }
}
