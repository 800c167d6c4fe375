package io.rtdebug.agent.weave;

import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Adds a <i>canary</i> to a method: an extra local variable slot, above the method's own, that is set to 1 on entry.
 * Nothing reads the slot, so JIT-compiled code drops it, as it drops any dead variable. A frame whose canary is still
 * set has therefore never run compiled, and the zeros and nulls in its other slots are real values.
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

    // Gives the added instructions the method's first line, since a stack overflow is reported at the first
    // instruction.
    @Override
    public void visitLineNumber(int line, Label label) {
        if (!hasLine) {
            hasLine = true;
            super.visitLineNumber(line, start);
        }
        super.visitLineNumber(line, label);
    }
}
