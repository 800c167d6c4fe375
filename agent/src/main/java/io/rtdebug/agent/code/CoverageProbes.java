package io.rtdebug.agent.code;

import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Recognises the code that the coverage tool JaCoCo inserts. JaCoCo begins a method by storing an array of coverage
 * flags in a local variable slot, and records each branch with a probe of the form {@code array[n] = true}.
 */
public final class CoverageProbes {
    /** The number of instructions in one JaCoCo probe. */
    private static final int LENGTH = 4;

    private CoverageProbes() {}

    /**
     * Returns the index of the instruction after the given store to a local variable. If a JaCoCo probe follows the
     * store, this returns the index after the probe, because the scope of the stored variable begins only after the
     * probe.
     */
    public static int after(MethodCode code, int store) {
        return Math.min(store + 1 + (endsAt(code, store + LENGTH) ? LENGTH : 0), code.size() - 1);
    }

    /** Returns whether an instruction is the array store that ends a JaCoCo probe. */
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
