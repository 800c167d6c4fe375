package io.rtdebug.agent.code;

import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Estimates the size in bytes of instructions that have not yet been written to a class file. */
public final class CodeSize {
    private CodeSize() {}

    /** Returns an upper bound on the size, provided that no jump is longer than 32 KB. */
    public static int of(InsnList instructions) {
        int bytes = 0;
        for (AbstractInsnNode next = instructions.getFirst(); next != null; next = next.getNext()) {
            bytes += switch (next.getType()) {
                case AbstractInsnNode.LABEL, AbstractInsnNode.FRAME, AbstractInsnNode.LINE -> 0;
                case AbstractInsnNode.INSN -> 1;
                case AbstractInsnNode.VAR_INSN ->
                    ((VarInsnNode) next).var < 4 && next.getOpcode() != Opcodes.RET
                            ? 1
                            : ((VarInsnNode) next).var <= 0xFF ? 2 : 4;
                case AbstractInsnNode.INT_INSN -> next.getOpcode() == Opcodes.SIPUSH ? 3 : 2;
                case AbstractInsnNode.IINC_INSN -> isWide((IincInsnNode) next) ? 6 : 3;
                case AbstractInsnNode.METHOD_INSN -> next.getOpcode() == Opcodes.INVOKEINTERFACE ? 5 : 3;
                case AbstractInsnNode.INVOKE_DYNAMIC_INSN, AbstractInsnNode.MULTIANEWARRAY_INSN -> 5;
                case AbstractInsnNode.TABLESWITCH_INSN -> 16 + 4 * ((TableSwitchInsnNode) next).labels.size();
                case AbstractInsnNode.LOOKUPSWITCH_INSN -> 12 + 8 * ((LookupSwitchInsnNode) next).labels.size();
                default -> 3;
            };
        }
        return bytes;
    }

    private static boolean isWide(IincInsnNode increment) {
        return increment.var > 0xFF || increment.incr != (byte) increment.incr;
    }
}
