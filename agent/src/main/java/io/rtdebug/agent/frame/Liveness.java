package io.rtdebug.agent.frame;

import io.rtdebug.agent.code.ControlFlow;
import io.rtdebug.agent.code.MethodCode;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * A liveness analysis of one method: it finds, before each instruction, the local variable slots that may still be
 * read.
 */
final class Liveness {
    private final MethodCode code;
    private final List<List<Integer>> predecessors = new ArrayList<>();
    private final BitSet[] live;

    private final boolean probed;

    /**
     * @param probed whether each line starts with a full probe: code inserted by the agent that reads every variable in
     *     scope
     */
    Liveness(MethodCode code, boolean probed) {
        this.probed = probed;
        this.code = code;
        ControlFlow flow = new ControlFlow(code);
        live = new BitSet[code.size()];
        List<List<Integer>> successors = new ArrayList<>();
        for (int index = 0; index < code.size(); index++) {
            live[index] = new BitSet();
            predecessors.add(new ArrayList<>());
            successors.add(new ArrayList<>(flow.successors(index)));
            // The JIT follows exception edges only from instructions that can throw. Only calls are certain to be among
            // those instructions, so only calls get such edges here.
            if (code.instruction(index) instanceof MethodInsnNode) {
                successors.get(index).addAll(flow.handlers(index));
            }
        }
        for (int index = 0; index < code.size(); index++) {
            for (int next : successors.get(index)) {
                predecessors.get(next).add(index);
            }
            for (int handler : flow.handlers(index)) {
                predecessors.get(handler).add(index);
            }
        }
        boolean grew = true;
        while (grew) {
            grew = false;
            for (int index = code.size() - 1; index >= 0; index--) {
                grew |= update(index, successors.get(index));
            }
        }
    }

    private boolean update(int index, List<Integer> successors) {
        BitSet slots = new BitSet();
        successors.forEach(next -> slots.or(live[next]));
        if (code.instruction(index) instanceof VarInsnNode access) {
            slots.set(access.var, !isStore(access));
        } else if (code.instruction(index) instanceof IincInsnNode increment) {
            slots.set(increment.var);
        }
        if (probed && code.startsLine(index)) {
            code.scope(index).locals().forEach(local -> slots.set(local.slot()));
        }
        boolean grew = !slots.equals(live[index]);
        live[index] = slots;
        return grew;
    }

    private static boolean isStore(VarInsnNode access) {
        return access.getOpcode() >= Opcodes.ISTORE && access.getOpcode() <= Opcodes.ASTORE;
    }

    /** Whether the instruction, or one after it, may read the slot. */
    boolean isLive(int index, int slot) {
        return live[index].get(slot);
    }

    boolean writes(int index, int slot) {
        AbstractInsnNode instruction = code.instruction(index);
        return (instruction instanceof VarInsnNode access && isStore(access) && access.var == slot)
                || (instruction instanceof IincInsnNode increment && increment.var == slot);
    }

    /**
     * Returns the instructions from which {@code index} is reached without a write to the slot, together with the
     * writes at which those paths begin.
     */
    BitSet sinceLastWrite(int index, int slot) {
        BitSet region = new BitSet();
        region.set(index);
        Deque<Integer> open = new ArrayDeque<>(predecessors.get(index));
        while (!open.isEmpty()) {
            int earlier = open.pop();
            if (!region.get(earlier)) {
                region.set(earlier);
                if (!writes(earlier, slot)) {
                    open.addAll(predecessors.get(earlier));
                }
            }
        }
        return region;
    }
}
