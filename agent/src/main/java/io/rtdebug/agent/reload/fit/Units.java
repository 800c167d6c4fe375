package io.rtdebug.agent.reload.fit;

import io.rtdebug.agent.reload.match.Body;
import io.rtdebug.agent.reload.match.Statements;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Splits a static initialiser or a constructor into <i>units</i>: sequences of statements that share no jump, exception
 * handler or local variable with the code around them. A unit can be extracted into a method of its own.
 */
final class Units {
    private final Body body;
    private final List<Body.Range> ranges;

    Units(String owner, MethodNode method, boolean usesNames) {
        body = new Body(owner, method, usesNames);
        ranges = new Statements(body)
                .units().stream()
                        .filter(it ->
                                it.to() - it.from() > 1 || body.at(it.from()).getOpcode() != Opcodes.RETURN)
                        .toList();
    }

    List<Body.Range> all() {
        return ranges;
    }

    Body body() {
        return body;
    }

    /** Returns the names of the class's own fields that a unit accesses with the given opcode. */
    Set<String> fields(Body.Range unit, int opcode) {
        return body.in(unit)
                .filter(it -> it.getOpcode() == opcode && ((FieldInsnNode) it).owner.equals(body.owner()))
                .map(it -> ((FieldInsnNode) it).name)
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /**
     * Returns a static method that runs one unit. For a unit of a constructor, the method takes the object as its
     * parameter.
     */
    MethodNode extract(String name, Body.Range unit) {
        boolean takesThis = !Modifier.isStatic(body.method().access);
        MethodNode method =
                new MethodNode(Opcodes.ACC_STATIC, name, takesThis ? "(L" + body.owner() + ";)V" : "()V", null, null);
        List<Object> locals = takesThis ? List.of(body.owner()) : List.of();
        copy(unit, method, locals);
        method.visitInsn(Opcodes.RETURN);
        return method;
    }

    private void copy(Body.Range unit, MethodNode into, List<Object> locals) {
        Map<Integer, LabelNode> byPosition = new HashMap<>();
        IntFunction<LabelNode> labelAt = position -> byPosition.computeIfAbsent(position, key -> new LabelNode());
        Map<LabelNode, LabelNode> labels = new HashMap<>();
        Map<Integer, FrameNode> frames = new HashMap<>();
        int position = 0;
        for (AbstractInsnNode next : body.method().instructions) {
            if (next instanceof LabelNode label) {
                labels.put(label, labelAt.apply(position));
            } else if (next instanceof FrameNode frame) {
                frames.put(position, frame);
            }
            position += next.getOpcode() >= 0 ? 1 : 0;
        }

        // Both ends get a stack map frame, since a loop may jump to the unit's start and a branch to its end.
        FrameNode bare = new FrameNode(Opcodes.F_NEW, locals.size(), locals.toArray(), 0, new Object[0]);
        for (int index = unit.from(); index < unit.to(); index++) {
            into.instructions.add(labelAt.apply(index));
            if (body.line(index) > 0 && (index == unit.from() || body.line(index) != body.line(index - 1))) {
                into.instructions.add(new LineNumberNode(body.line(index), labelAt.apply(index)));
            }
            FrameNode frame = index == unit.from() ? bare : frames.get(index);
            if (frame != null) {
                into.instructions.add(withoutOtherUnitsLocals((FrameNode) frame.clone(labels), unit, locals.size()));
            }
            into.instructions.add(body.at(index).clone(labels));
        }
        into.instructions.add(labelAt.apply(unit.to()));
        into.instructions.add(bare.clone(labels));
        into.visitInsn(Opcodes.NOP);

        body.method().tryCatchBlocks.stream()
                .filter(it -> unit.from() <= body.position(it.start) && body.position(it.start) < unit.to())
                .forEach(it -> into.tryCatchBlocks.add(new TryCatchBlockNode(
                        labels.get(it.start), labels.get(it.end), labels.get(it.handler), it.type)));
    }

    /**
     * Changes the given stack map frame so that each local which the unit never stores to is unset, and returns that
     * frame.
     *
     * @param kept how many of the first local variable slots are set on entry to the extracted method, and so are kept
     */
    private FrameNode withoutOtherUnitsLocals(FrameNode frame, Body.Range unit, int kept) {
        Set<Integer> stored = body.in(unit)
                .filter(it -> it instanceof VarInsnNode && it.getOpcode() >= Opcodes.ISTORE)
                .map(it -> ((VarInsnNode) it).var)
                .collect(Collectors.toSet());
        List<Object> locals = new ArrayList<>();
        int slot = 0;
        for (Object type : frame.local) {
            int size = type == Opcodes.LONG || type == Opcodes.DOUBLE ? 2 : 1;
            locals.addAll(
                    slot < kept || stored.contains(slot) ? List.of(type) : Collections.nCopies(size, Opcodes.TOP));
            slot += size;
        }
        frame.local = locals;
        return frame;
    }
}
