package io.rtdebug.agent.exception;

import io.rtdebug.agent.frame.FramePositions;
import io.rtdebug.agent.instrument.ControlFlow;
import io.rtdebug.agent.instrument.MethodCode;
import io.rtdebug.agent.instrument.Site;
import java.util.BitSet;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** What the code of a trap's line says about an exception that is seen there, not for the first time. */
enum ThrowSite {
    /** The line throws what is in a field, so this is a new throw of an object that is kept for the purpose. */
    THROWS_A_FIELD,
    /** The line is in a handler, or throws a parameter, so it may be passing on what was caught. */
    MAY_RETHROW,
    /** The line throws some other value, or calls a method that does. */
    PLAIN;

    /** By line, since the instructions of one line share a trap. */
    static ThrowSite of(Site site) {
        for (FramePositions.Position at : FramePositions.known(site)) {
            MethodCode code = at.code();
            int parameterSlots = (Type.getArgumentsAndReturnSizes(code.node().desc) >> 2) - (code.isStatic() ? 1 : 0);
            BitSet inHandlers = new ControlFlow(code).handlerCode();
            boolean throwsAParameter = false;
            for (int index = Math.max(1, at.index()); index < code.size() && code.line(index) == site.line(); index++) {
                if (code.instruction(index).getOpcode() == Opcodes.ATHROW
                        && inHandlers.get(index) == inHandlers.get(at.index())) {
                    boolean isCast = code.instruction(index - 1).getOpcode() == Opcodes.CHECKCAST;
                    AbstractInsnNode source = code.instruction(index - (isCast ? 2 : 1));
                    if (source instanceof FieldInsnNode) {
                        return THROWS_A_FIELD;
                    }
                    throwsAParameter |= source instanceof VarInsnNode load && load.var < parameterSlots;
                }
            }
            if (throwsAParameter || inHandlers.get(at.index())) {
                return MAY_RETHROW;
            }
        }
        return PLAIN;
    }
}
