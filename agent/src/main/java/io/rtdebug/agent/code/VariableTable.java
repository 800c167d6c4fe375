package io.rtdebug.agent.code;

import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * A method's variables and the instructions at which each is in scope, whether read from the class file, recovered from
 * source or inferred.
 *
 * @param named false if the real names are unknown, so that the names here are made up from slots
 */
record VariableTable(List<Range> ranges, boolean named) {
    /** A variable is in scope before the instructions from {@code start} up to, but not including, {@code end}. */
    record Range(VariableLayout.Local local, int start, int end) {}

    /** Returns a method's parameters, named {@code arg0} and so on, in scope at all of its instructions. */
    static List<Range> parameters(MethodNode method, int instructions) {
        List<Range> ranges = new ArrayList<>();
        int slot = (method.access & Opcodes.ACC_STATIC) != 0 ? 0 : 1;
        for (Type type : Type.getArgumentTypes(method.desc)) {
            ranges.add(new Range(
                    new VariableLayout.Local("arg" + ranges.size(), type.getDescriptor(), null, slot, null),
                    0,
                    instructions));
            slot += type.getSize();
        }
        return ranges;
    }

    /**
     * Writes this table into a method as its local variable table. The method must have the instructions that this
     * table was made for.
     */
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
