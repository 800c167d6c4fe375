package io.rtdebug.agent.code;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * The verifier's state before each instruction of a method. What a probe (code that the debugger inserts) may load,
 * store and pass on is decided from these states alone. The method must have been read with expanded stack map frames,
 * and been given its {@link NewLabels}.
 */
public final class VerifierTypes {
    /**
     * Whether the verifier will check this method by its stack map frames (JVMS 4.10). If so, the target of each branch
     * that the debugger inserts needs a stack map frame too.
     */
    public final boolean hasFrames;

    private final MethodCode code;
    private final @Nullable VerifierState[] states;

    /** Computes exactly the verifier's types, without widening any. */
    public VerifierTypes(MethodCode code, int version) {
        this(code, version, null);
    }

    /**
     * @param widener widens the type of each stored reference, for probes that write variables back; null to widen none
     */
    public VerifierTypes(MethodCode code, int version, @Nullable SlotWidener widener) {
        this.code = code;
        hasFrames = version >= Opcodes.V1_6 && hasFramesOrNoBranch(code.node());
        states = hasFrames ? fromFrames(code, widener) : InferredKinds.of(code);
    }

    // Stack map frames are optional in Java 6. JDK 17 also drops the frames of a class that it does not verify, such as
    // the JDK's own classes.
    private static boolean hasFramesOrNoBranch(MethodNode node) {
        boolean branches = !node.tryCatchBlocks.isEmpty();
        for (AbstractInsnNode next : node.instructions) {
            if (next instanceof FrameNode) {
                return true;
            }
            branches |= next instanceof JumpInsnNode
                    || next instanceof TableSwitchInsnNode
                    || next instanceof LookupSwitchInsnNode;
        }
        return !branches;
    }

    private static @Nullable VerifierState[] fromFrames(MethodCode code, @Nullable SlotWidener widener) {
        MethodNode node = code.node();
        AnalyzerAdapter adapter = new AnalyzerAdapter(code.owner(), node.access, node.name, node.desc, null);
        Map<Label, LabelNode> newLabels = new HashMap<>();
        for (AbstractInsnNode next : node.instructions) {
            if (next.getOpcode() == Opcodes.NEW) {
                LabelNode label = (LabelNode) next.getPrevious();
                newLabels.put(label.getLabel(), label);
                // Register the type in advance, since a stack map frame may name an object whose NEW comes later in the
                // code.
                adapter.uninitializedTypes.put(label.getLabel(), ((TypeInsnNode) next).desc);
            }
        }
        @Nullable VerifierState[] states = new VerifierState[code.size()];
        int index = 0;
        List<Object> locals = List.of();
        for (AbstractInsnNode next : node.instructions) {
            if (next.getOpcode() >= 0 && adapter.locals != null) {
                locals = locals.equals(adapter.locals) ? locals : withNodes(adapter.locals, newLabels);
                states[index] = new VerifierState(locals, withNodes(adapter.stack, newLabels));
            }
            if (widener != null && next instanceof FrameNode frame) {
                widener.reach(frame, adapter);
            }
            if (widener != null && next.getOpcode() >= 0 && adapter.locals != null) {
                widener.execute(index, adapter);
            } else if (!(next instanceof LabelNode label) || newLabels.containsKey(label.getLabel())) {
                // The adapter identifies a new object by the first label that it saw since the last instruction, so it
                // is shown no labels but those of NEW instructions.
                next.accept(adapter);
            }
            index += next.getOpcode() >= 0 ? 1 : 0;
        }
        if (widener != null) {
            widener.widen(states);
        }
        return states;
    }

    private static List<Object> withNodes(List<Object> types, Map<Label, LabelNode> labels) {
        List<Object> result = new ArrayList<>(types.size());
        for (Object type : types) {
            result.add(type instanceof Label label ? Objects.requireNonNull(labels.get(label)) : type);
        }
        return result;
    }

    /** Returns the state before an instruction, or null if the instruction cannot be reached. */
    public @Nullable VerifierState before(int index) {
        return states[index];
    }

    /**
     * Returns whether the value that an {@code astore} stores may be passed to a method. The return address of a
     * {@code jsr}, which old compilers used for {@code finally}, may not; nor may an object whose constructor has not
     * run.
     */
    public boolean storesAnObject(int index) {
        VerifierState state = states[index];
        return state != null && VerifierState.isObject(state.top(0));
    }

    /**
     * Returns whether a constructor overwrites the slot of {@code this} before it has called {@code super(...)} or
     * {@code this(...)}. The verifier still knows that the call must be made, but no stack map frame can express that
     * (JVMS 4.10.1.4).
     */
    public boolean losesUnbuiltThis() {
        for (int index = 0; index < states.length; index++) {
            VerifierState state = states[index];
            if (state != null
                    && state.local(0) == Opcodes.UNINITIALIZED_THIS
                    && code.instruction(index) instanceof VarInsnNode access
                    && access.var == 0
                    && access.getOpcode() >= Opcodes.ISTORE) {
                return true;
            }
        }
        return false;
    }

    /**
     * Returns whether a single {@code super(...)} or {@code this(...)} call divides a constructor into the code before
     * it and the code after it. Groovy's constructors may have several such calls.
     */
    public boolean hasOneSuperCall() {
        for (int index = 0; index < states.length; index++) {
            VerifierState state = states[index];
            if (state != null
                    && (index <= code.superCall()
                            ? state.local(0) != Opcodes.UNINITIALIZED_THIS
                            : state.hasUnbuiltThis())) {
                return false;
            }
        }
        return code.superCall() >= 0;
    }
}
