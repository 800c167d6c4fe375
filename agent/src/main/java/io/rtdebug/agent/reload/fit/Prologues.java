package io.rtdebug.agent.reload.fit;

import java.util.Arrays;
import java.util.List;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodNode;

/** Puts code at the start of a method. */
final class Prologues {
    private Prologues() {}

    /** It gets the method's first line and sees its parameters, so that a stop at the entry looks as it would without. */
    static void insert(MethodNode method, InsnList code) {
        AbstractInsnNode first = method.instructions.getFirst();
        LabelNode start = new LabelNode();
        Arrays.stream(method.instructions.toArray())
                .filter(LineNumberNode.class::isInstance)
                .findFirst()
                .ifPresent(it -> code.insert(new LineNumberNode(((LineNumberNode) it).line, start)));
        code.insert(start);
        method.instructions.insert(code);
        for (LocalVariableNode variable :
                method.localVariables == null ? List.<LocalVariableNode>of() : method.localVariables) {
            variable.start = variable.start == first ? start : variable.start;
        }
    }
}
