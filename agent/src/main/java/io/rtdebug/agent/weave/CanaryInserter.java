package io.rtdebug.agent.weave;

import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Sets the slot above a method's own on entry. Nothing reads it, so the JIT drops it: a frame that still has it has
 * never run compiled, and its zeros and nulls are true.
 */
final class CanaryInserter extends MethodVisitor {

    private final int slot;
    private final Label start = new Label();
    private boolean hasLine;

    CanaryInserter(MethodVisitor out, int slot) {
        super(Opcodes.ASM9, out);
        this.slot = slot;
    }

    @Override
    public void visitCode() {
        super.visitCode();
        super.visitLabel(start);
        super.visitInsn(Opcodes.ICONST_1);
        super.visitVarInsn(Opcodes.ISTORE, slot);
    }

    // A stack overflow is reported at the first instruction.
    @Override
    public void visitLineNumber(int line, Label label) {
        if (!hasLine) {
            hasLine = true;
            super.visitLineNumber(line, start);
        }
        super.visitLineNumber(line, label);
    }
}
