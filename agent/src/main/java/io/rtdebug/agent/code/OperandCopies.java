package io.rtdebug.agent.code;

import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Writes the instructions that copy operands of the next instruction, without using a local variable. */
public final class OperandCopies {
    /** The most operand stack slots that may lie above a reference that is to be copied. */
    public static final int DEEPEST = 3;

    private OperandCopies() {}

    /**
     * Pushes a copy of the reference that has {@code slots} slots above it. If there are three, they must hold three
     * separate values, with no long or double.
     */
    public static void fromBeneath(int slots, MethodVisitor out) {
        int[] moves =
                switch (slots) {
                    case 0 -> new int[] {Opcodes.DUP};
                    case 1 -> new int[] {Opcodes.DUP2, Opcodes.POP};
                    case 2 -> new int[] {Opcodes.DUP2_X1, Opcodes.POP2, Opcodes.DUP_X2};
                    default -> new int[] {Opcodes.DUP2_X2, Opcodes.POP2, Opcodes.DUP2_X2, Opcodes.POP};
                };
        for (int move : moves) {
            out.visitInsn(move);
        }
    }

    /** Turns the operands "array, index, value" into "array, index, value, array, index". */
    public static void ofArrayStore(boolean isWide, MethodVisitor out) {
        out.visitInsn(isWide ? Opcodes.DUP2_X2 : Opcodes.DUP_X2);
        out.visitInsn(isWide ? Opcodes.POP2 : Opcodes.POP);
        out.visitInsn(isWide ? Opcodes.DUP2_X2 : Opcodes.DUP2_X1);
    }
}
