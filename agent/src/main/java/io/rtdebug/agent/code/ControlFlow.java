package io.rtdebug.agent.code;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Works out which instructions of a method can follow which. Instructions are given by their index, from 0. */
public final class ControlFlow {
    private final MethodCode code;

    public ControlFlow(MethodCode code) {
        this.code = code;
    }

    /**
     * Returns the instructions that start the given source line and can be reached from the method's entry without
     * passing another start of that line. So a statement of several lines counts once, even if the compiled code comes
     * back to the statement's first line. But each copy that the compiler makes of a {@code finally} block counts
     * separately.
     */
    public List<Integer> arrivals(int line) {
        List<Integer> found = new ArrayList<>();
        BitSet seen = new BitSet();
        // This runs at start-up, so it avoids ArrayDeque, whose addAll uses a lambda, which is slow on first use.
        List<Integer> open = new ArrayList<>(List.of(0));
        for (int taken = 0; taken < open.size(); taken++) {
            int index = open.get(taken);
            if (index < code.size() && !seen.get(index)) {
                seen.set(index);
                if (code.startsLine(index) && code.line(index) == line) {
                    found.add(index);
                } else {
                    open.addAll(successors(index));
                    open.addAll(handlers(index));
                }
            }
        }
        return found;
    }

    /** Returns the first instruction of each exception handler that covers an instruction. */
    public List<Integer> handlers(int index) {
        List<Integer> targets = new ArrayList<>();
        for (TryCatchBlockNode block : code.handlers(index)) {
            targets.add(code.position(block.handler));
        }
        return targets;
    }

    /**
     * Returns the instructions that can run next if this instruction does not throw. A subroutine call ({@code jsr}) is
     * assumed to return.
     */
    public List<Integer> successors(int index) {
        AbstractInsnNode instruction = code.instruction(index);
        int opcode = instruction.getOpcode();
        if (instruction instanceof JumpInsnNode jump) {
            int target = code.position(jump.label);
            return opcode == Opcodes.GOTO ? List.of(target) : List.of(target, index + 1);
        }
        if (instruction instanceof TableSwitchInsnNode table) {
            return targets(table.dflt, table.labels);
        }
        if (instruction instanceof LookupSwitchInsnNode lookup) {
            return targets(lookup.dflt, lookup.labels);
        }
        boolean ends = Instructions.isReturn(opcode) || opcode == Opcodes.ATHROW || opcode == Opcodes.RET;
        return ends || index + 1 == code.size() ? List.of() : List.of(index + 1);
    }

    /**
     * Returns the local variable slots that may be read or written after the given call instruction returns, and before
     * another source line starts.
     */
    public BitSet slotsUsedAfter(int call) {
        BitSet slots = new BitSet();
        BitSet rest = untilNextLine(successors(call), false);
        for (int index = rest.nextSetBit(0); index >= 0; index = rest.nextSetBit(index + 1)) {
            AbstractInsnNode next = code.instruction(index);
            if (!code.startsLine(index) && next instanceof VarInsnNode access) {
                slots.set(access.var);
            } else if (!code.startsLine(index) && next instanceof IincInsnNode increment) {
                slots.set(increment.var);
            }
        }
        return slots;
    }

    /**
     * Returns the instructions that can be reached from {@code starts}. Each path ends at, and includes, the first
     * instruction that starts a line.
     */
    public BitSet untilNextLine(List<Integer> starts, boolean withHandlers) {
        BitSet seen = new BitSet();
        List<Integer> open = new ArrayList<>(starts);
        for (int taken = 0; taken < open.size(); taken++) {
            int index = open.get(taken);
            if (!seen.get(index) && !code.startsLine(index)) {
                open.addAll(successors(index));
                open.addAll(withHandlers ? handlers(index) : List.of());
            }
            seen.set(index);
        }
        return seen;
    }

    /** Returns the instructions that can be reached from {@code starts}, the nearest first. */
    public List<Integer> byDistance(List<Integer> starts) {
        BitSet seen = new BitSet();
        List<Integer> found = new ArrayList<>();
        List<Integer> open = new ArrayList<>(starts);
        for (int taken = 0; taken < open.size(); taken++) {
            int index = open.get(taken);
            if (!seen.get(index)) {
                seen.set(index);
                found.add(index);
                open.addAll(successors(index));
                open.addAll(handlers(index));
            }
        }
        return found;
    }

    /**
     * Returns whether a {@code finally} block can be left without rethrowing its exception, as by {@code return} or
     * {@code break}.
     */
    public boolean mayDiscard(TryCatchBlockNode block) {
        int start = code.position(block.handler);
        // The slot in which the handler stores the exception, or -1 if it stores none: the Eclipse compiler's handler
        // for a synchronized block leaves the exception on the operand stack.
        int slot = code.instruction(start).getOpcode() == Opcodes.ASTORE
                ? ((VarInsnNode) code.instruction(start)).var
                : -1;
        IntPredicate rethrows = index -> slot < 0
                ? code.instruction(index).getOpcode() == Opcodes.ATHROW
                : code.instruction(index) instanceof VarInsnNode load
                        && load.getOpcode() == Opcodes.ALOAD
                        && load.var == slot;
        BitSet reached = reachableFrom(start, rethrows);
        return reached.stream().noneMatch(rethrows)
                || reached.stream()
                        .filter(rethrows.negate())
                        .map(index -> code.instruction(index).getOpcode())
                        .anyMatch(opcode -> Instructions.isReturn(opcode) || opcode == Opcodes.ATHROW);
    }

    /**
     * Returns the instructions that can be reached from {@code start} if nothing throws. Each path ends at, and
     * includes, the first instruction that {@code ends} accepts.
     */
    public BitSet reachableFrom(int start, IntPredicate ends) {
        BitSet seen = new BitSet();
        Deque<Integer> open = new ArrayDeque<>(List.of(start));
        while (!open.isEmpty()) {
            int index = open.pop();
            if (index < code.size() && !seen.get(index)) {
                seen.set(index);
                open.addAll(ends.test(index) ? List.of() : successors(index));
            }
        }
        return seen;
    }

    private List<Integer> targets(LabelNode otherwise, List<LabelNode> labels) {
        List<Integer> targets = new ArrayList<>(List.of(code.position(otherwise)));
        for (LabelNode label : labels) {
            targets.add(code.position(label));
        }
        return targets;
    }
}
