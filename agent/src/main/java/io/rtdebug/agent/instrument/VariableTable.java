package io.rtdebug.agent.instrument;

import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Which variables a method has, and where, for a class file that does not say.
 *
 * @param named false if they are only its slots
 */
record VariableTable(List<Range> ranges, boolean named) {
    /** A variable is in scope before the instructions from {@code start} up to, but not including, {@code end}. */
    record Range(VariableLayout.Local local, int start, int end) {}

    /** Writes it into a method that has the same instructions. */
    void addTo(MethodNode method) {
        List<AbstractInsnNode> instructions = new ArrayList<>();
        for (AbstractInsnNode next : method.instructions) {
            if (next.getOpcode() >= 0) {
                instructions.add(next);
            }
        }
        method.localVariables = new ArrayList<>();
        for (Range range : ranges) {
            LabelNode start = new LabelNode();
            LabelNode end = new LabelNode();
            method.instructions.insertBefore(instructions.get(range.start), start);
            method.instructions.insert(instructions.get(range.end - 1), end);
            VariableLayout.Local local = range.local;
            method.localVariables.add(new LocalVariableNode(
                    local.name(), local.descriptor(), local.signature(), start, end, local.slot()));
        }
    }
}
