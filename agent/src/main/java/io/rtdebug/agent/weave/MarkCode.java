package io.rtdebug.agent.weave;

import io.rtdebug.agent.boot.bridge.Marks;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Writes <i>marks</i>: calls of {@link Marks} that tell the debugger that a line starts or a method returns. Each mark
 * passes a site, the id of the mark's place in the code. Marks add no branch.
 */
final class MarkCode {
    static final String MARKS = Marks.class.getName().replace('.', '/');

    private MarkCode() {}

    static void line(MethodVisitor out, int site) {
        out.visitLdcInsn(site);
        out.visitMethodInsn(Opcodes.INVOKESTATIC, MARKS, "mark", "(I)V", false);
    }

    /** Writes {@code Marks.exit(value, site)}, which goes directly before a return instruction. */
    static void exit(MethodVisitor out, int returnOpcode, int site) {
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
        out.visitMethodInsn(Opcodes.INVOKESTATIC, MARKS, "exit", "(" + value + "I)V", false);
    }
}
