package io.rtdebug.agent.instrument;

import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** The instructions that tell of a method's return. They add no branch. */
final class ExitCode {
    /** A copy of a long, and the site. */
    static final int STACK = 3;

    private ExitCode() {}

    static boolean isReturn(int opcode) {
        return opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN;
    }

    /** {@code Bridge.exit(value, site)}, to stand before the return instruction. */
    static void emit(MethodVisitor out, int returnOpcode, int site) {
        String value =
                switch (returnOpcode) {
                    case Opcodes.IRETURN -> "I";
                    case Opcodes.LRETURN -> "J";
                    case Opcodes.FRETURN -> "F";
                    case Opcodes.DRETURN -> "D";
                    case Opcodes.ARETURN -> "Ljava/lang/Object;";
                    default -> "";
                };
        if (!value.isEmpty()) {
            out.visitInsn(value.equals("J") || value.equals("D") ? Opcodes.DUP2 : Opcodes.DUP);
        }
        out.visitLdcInsn(site);
        out.visitMethodInsn(Opcodes.INVOKESTATIC, MarkInserter.BRIDGE, "exit", "(" + value + "I)V", false);
    }
}
