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

/** A frame names an uninitialised object by the offset of its NEW, so each NEW needs a label that stays behind any probe. */
public final class NewLabels {
    private final Map<AbstractInsnNode, LabelNode> labels = new HashMap<>();

    /** Puts the labels into a method. */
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

    /** What a probe must stand before, to run before an instruction. */
    public AbstractInsnNode startOf(AbstractInsnNode instruction) {
        return instruction.getOpcode() == Opcodes.NEW ? Objects.requireNonNull(labels.get(instruction)) : instruction;
    }
}
