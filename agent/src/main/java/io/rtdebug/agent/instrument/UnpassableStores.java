package io.rtdebug.agent.instrument;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Finds the stores of what the verifier lets no method be given: the return address of an old {@code finally}, and an
 * object whose constructor has not run, which javac sets aside around a {@code try} in a {@code switch} expression.
 */
final class UnpassableStores {
    private UnpassableStores() {}

    static Set<AbstractInsnNode> of(MethodCode code) {
        Set<AbstractInsnNode> stores = new HashSet<>();
        int unbuilt = code.name().equals("<init>") ? 1 : 0;
        for (int index = 0; index < code.size(); index++) {
            AbstractInsnNode instruction = code.instruction(index);
            if (instruction.getOpcode() == Opcodes.JSR) {
                stores.add(code.instruction(code.position(((JumpInsnNode) instruction).label)));
            } else if (instruction.getOpcode() == Opcodes.NEW) {
                unbuilt++;
            } else if (instruction instanceof MethodInsnNode call && call.name.equals("<init>")) {
                unbuilt--;
            } else if (instruction.getOpcode() == Opcodes.ASTORE && unbuilt > 0 && !isNamed(code, index)) {
                stores.add(instruction);
            }
        }
        return stores;
    }

    private static boolean isNamed(MethodCode code, int store) {
        List<LocalVariableNode> variables = code.node().localVariables;
        for (LocalVariableNode variable : variables == null ? List.<LocalVariableNode>of() : variables) {
            if (variable.index == ((VarInsnNode) code.instruction(store)).var
                    && code.position(variable.start) <= store + 1
                    && store < code.position(variable.end)) {
                return true;
            }
        }
        return false;
    }
}
