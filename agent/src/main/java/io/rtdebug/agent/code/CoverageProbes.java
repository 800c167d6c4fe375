package io.rtdebug.agent.code;

import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Finds JaCoCo's probes. It begins a method by putting its array in a slot, and notes each branch by {@code array[n] = true}. */
public final class CoverageProbes {
    /** In instructions. */
    private static final int LENGTH = 4;

    private CoverageProbes() {}

    /** The instruction after a store. A probe that follows the store comes before the variable's scope, and is passed over. */
    public static int after(MethodCode code, int store) {
        return Math.min(store + 1 + (endsAt(code, store + LENGTH) ? LENGTH : 0), code.size() - 1);
    }

    /** Whether an instruction is the write of a probe. */
    public static boolean endsAt(MethodCode code, int index) {
        if (index <= LENGTH || index >= code.size() || code.instruction(index).getOpcode() != Opcodes.BASTORE) {
            return false;
        }
        int store = code.instruction(0) instanceof MethodInsnNode call && call.name.equals("$jacocoInit")
                ? 1
                : code.instruction(0) instanceof LdcInsnNode load
                                && load.cst instanceof ConstantDynamic data
                                && data.getName().equals("$jacocoData")
                        ? 2
                        : -1;
        return store > 0
                && code.instruction(store) instanceof VarInsnNode kept
                && code.instruction(index + 1 - LENGTH) instanceof VarInsnNode array
                && array.var == kept.var;
    }
}
