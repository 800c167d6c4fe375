package io.rtdebug.agent.code;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Gives each {@code NEW} instruction a label of its own, which stays directly before the instruction when code is
 * inserted. A stack map frame identifies an uninitialised object by the offset of its {@code NEW}, so inserted code
 * must not come between the label that marks that offset and the {@code NEW}.
 */
public final class NewLabels {
    private final Map<AbstractInsnNode, LabelNode> labels = new HashMap<>();

    /** Inserts the labels into a method, and makes its stack map frames refer to them. */
    public NewLabels(MethodNode node) {
        Map<Object, LabelNode> moved = new HashMap<>();
        for (AbstractInsnNode next : node.instructions.toArray()) {
            if (next.getOpcode() == Opcodes.NEW) {
                LabelNode label = new LabelNode();
                for (AbstractInsnNode before = next.getPrevious();
                        before != null && before.getOpcode() < 0;
                        before = before.getPrevious()) {
                    moved.put(before, label);
                }
                node.instructions.insertBefore(next, label);
                labels.put(next, label);
            }
        }

        for (AbstractInsnNode next : node.instructions) {
            if (next instanceof FrameNode frame) {
                replaceAll(frame.local, moved);
                replaceAll(frame.stack, moved);
            }
        }
    }

    private static void replaceAll(List<Object> types, Map<Object, LabelNode> moved) {
        for (int i = 0; i < types.size(); i++) {
            LabelNode label = moved.get(types.get(i));
            if (label != null) {
                types.set(i, label);
            }
        }
    }

    /**
     * Returns the node before which to insert code that must run before an instruction: the label of a {@code NEW}, or
     * else the instruction itself.
     */
    public AbstractInsnNode startOf(AbstractInsnNode instruction) {
        return instruction.getOpcode() == Opcodes.NEW ? Objects.requireNonNull(labels.get(instruction)) : instruction;
    }
}
