package io.rtdebug.agent.code;

import io.rtdebug.agent.classes.ClassHierarchy;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Finds a more general type for each reference that is stored in a local, so that the user can assign an object of
 * another class to the variable. This class follows each {@link StoredValue} through a method that has stack map
 * frames, and notes every type that the verifier checks the value against (JVMS 4.10.1): as an operand, and in each
 * stack map frame that control can reach.
 */
public final class SlotWidener {
    /** The array type that each array instruction needs, in opcode order from {@code iaload} or {@code iastore}. */
    private static final List<String> ARRAYS =
            List.of("[I", "[J", "[F", "[D", "[" + StoredValue.OBJECT, StoredValue.BYTES_OR_BOOLEANS, "[C", "[S");

    private final MethodCode code;
    private final ClassHierarchy hierarchy;
    private final List<StoredValue> values = new ArrayList<>();

    /** Whether a reference has been stored since the last stack map frame. If not, there is nothing to follow. */
    private boolean isFollowing;

    public SlotWidener(MethodCode code, ClassHierarchy hierarchy) {
        this.code = code;
        this.hierarchy = hierarchy;
    }

    /**
     * Notes the types that a stack map frame requires of the locals and operand stack in {@code state}, when execution
     * falls through to that frame from the previous instruction.
     */
    void reach(FrameNode frame, AnalyzerAdapter state) {
        if (isFollowing && state.locals != null) {
            requireAll(state.locals, frame.local);
            requireAll(state.stack, frame.stack);
        }
        isFollowing = false;
    }

    /** Notes the types that a reachable instruction requires, and advances the state past that instruction. */
    void execute(int index, AnalyzerAdapter state) {
        AbstractInsnNode instruction = code.instruction(index);
        if (isFollowing) {
            requireForFrames(index, state);
            requireForOperands(instruction, state.stack);
        }
        Object array = instruction.getOpcode() == Opcodes.AALOAD ? state.stack.get(state.stack.size() - 2) : null;
        instruction.accept(state);
        if (array instanceof StoredValue.Use use) {
            state.stack.set(state.stack.size() - 1, use.element());
        } else if (instruction.getOpcode() == Opcodes.ASTORE) {
            int slot = ((VarInsnNode) instruction).var;
            Object stored = state.locals.get(slot);
            if (stored instanceof String || stored == Opcodes.NULL || stored instanceof StoredValue.Use) {
                StoredValue value = new StoredValue(stored, code.declaredTypeAfter(index, slot));
                values.add(value);
                state.locals.set(slot, value.use());
                isFollowing = true;
            }
        }
    }

    private void requireForFrames(int index, AnalyzerAdapter state) {
        for (TryCatchBlockNode block : code.handlers(index)) {
            requireAll(state.locals, frameAt(block.handler).local);
        }
        AbstractInsnNode instruction = code.instruction(index);
        List<LabelNode> targets = new ArrayList<>();
        if (instruction instanceof JumpInsnNode jump) {
            targets.add(jump.label);
        } else if (instruction instanceof TableSwitchInsnNode table) {
            targets.add(table.dflt);
            targets.addAll(table.labels);
        } else if (instruction instanceof LookupSwitchInsnNode lookup) {
            targets.add(lookup.dflt);
            targets.addAll(lookup.labels);
        }
        for (LabelNode target : targets) {
            requireAll(state.locals, frameAt(target).local);
            requireAll(state.stack, frameAt(target).stack);
        }
    }

    private static FrameNode frameAt(LabelNode target) {
        for (AbstractInsnNode next = target; next != null && next.getOpcode() < 0; next = next.getNext()) {
            if (next instanceof FrameNode frame) {
                return frame;
            }
        }
        throw new UnsafeToProbe("one of its branches has no stack map frame");
    }

    private static void requireAll(List<Object> actual, List<Object> frame) {
        List<Object> expected = VerifierState.slots(frame);
        for (int slot = 0; slot < Math.min(actual.size(), expected.size()); slot++) {
            if (actual.get(slot) instanceof StoredValue.Use use && expected.get(slot) != Opcodes.TOP) {
                use.require(StoredValue.descriptorOf(expected.get(slot)));
            }
        }
    }

    /**
     * Notes the types that an instruction requires of its operands. The instructions that are not handled here accept
     * any reference, or take no reference.
     */
    private void requireForOperands(AbstractInsnNode instruction, List<Object> stack) {
        int opcode = instruction.getOpcode();
        if (instruction instanceof MethodInsnNode call) {
            int depth = requireTop(stack, Type.getArgumentTypes(call.desc));
            if (opcode != Opcodes.INVOKESTATIC) {
                requireReceiver(stack, depth, opcode == Opcodes.INVOKESPECIAL ? code.owner() : call.owner, call.name);
            }
        } else if (instruction instanceof InvokeDynamicInsnNode call) {
            requireTop(stack, Type.getArgumentTypes(call.desc));
        } else if (instruction instanceof FieldInsnNode field) {
            boolean isWrite = opcode == Opcodes.PUTFIELD || opcode == Opcodes.PUTSTATIC;
            int depth = isWrite ? requireTop(stack, Type.getType(field.desc)) : 0;
            if (opcode == Opcodes.GETFIELD || opcode == Opcodes.PUTFIELD) {
                requireReceiver(stack, depth, field.owner, field.name);
            }
        } else if (opcode == Opcodes.ARETURN) {
            requireTop(stack, Type.getReturnType(code.node().desc));
        } else if (opcode == Opcodes.ATHROW) {
            require(stack, 0, "Ljava/lang/Throwable;");
        } else if (opcode == Opcodes.ARRAYLENGTH) {
            require(stack, 0, StoredValue.ANY_ARRAY);
        } else if (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD) {
            require(stack, 1, ARRAYS.get(opcode - Opcodes.IALOAD));
        } else if (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE) {
            boolean isWide = opcode == Opcodes.LASTORE || opcode == Opcodes.DASTORE;
            require(stack, isWide ? 3 : 2, ARRAYS.get(opcode - Opcodes.IASTORE));
        }
    }

    /** Notes the types required of the operands on top of the stack, and returns how many slots they take. */
    private static int requireTop(List<Object> stack, Type... operands) {
        int depth = 0;
        for (int i = operands.length - 1; i >= 0; depth += operands[i--].getSize()) {
            require(stack, depth, operands[i].getDescriptor());
        }
        return depth;
    }

    private void requireReceiver(List<Object> stack, int depth, String owner, String member) {
        if (stack.get(stack.size() - 1 - depth) instanceof StoredValue.Use use) {
            use.requireAsReceiver(owner, member, hierarchy);
        }
    }

    private static void require(List<Object> stack, int depth, String type) {
        if (stack.get(stack.size() - 1 - depth) instanceof StoredValue.Use use) {
            use.require(type);
        }
    }

    /** Gives each stored value in these states its widened type. Call this after the whole method has been visited. */
    void widen(@Nullable VerifierState[] states) {
        for (int i = values.size() - 1; i >= 0; i--) {
            values.get(i).widen(hierarchy);
        }
        List<Object> done = List.of();
        for (VerifierState state : states) {
            if (state != null && !values.isEmpty()) {
                replaceUses(state.stack());
                // Consecutive instructions often share one list of locals, which needs replacing only once.
                if (state.locals() != done) {
                    done = state.locals();
                    replaceUses(done);
                }
            }
        }
    }

    private static void replaceUses(List<Object> types) {
        for (int i = 0; i < types.size(); i++) {
            if (types.get(i) instanceof StoredValue.Use use) {
                types.set(i, use.widened());
            }
        }
    }
}
