package io.rtdebug.agent.instrument;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;

/**
 * The types that the JVM's verifier has in the locals and on the operand stack before an instruction, one entry a slot,
 * in the notation of ASM's frames.
 */
record VerifierState(List<Object> locals, List<Object> stack) {
    /** Stands for any reference in a class file too old to have frames. */
    static final Object ANY_REFERENCE = new Object();

    /** Whether the verifier will check this method by its frames (JVMS 4.10), so that added branches need some. */
    static boolean needsFrames(MethodCode code, int version) {
        if (version < Opcodes.V1_6) {
            return false;
        }
        // They are optional in Java 6. And JDK 17 keeps none for a class that it does not verify, such as its own.
        boolean branches = !code.node().tryCatchBlocks.isEmpty();
        for (AbstractInsnNode next : code.node().instructions) {
            if (next instanceof FrameNode) {
                return true;
            }
            branches |= next instanceof JumpInsnNode
                    || next instanceof TableSwitchInsnNode
                    || next instanceof LookupSwitchInsnNode;
        }
        return !branches;
    }

    /**
     * By instruction; null for one that cannot be reached. Each NEW must follow a label of its own. A variable has the
     * type that probes write it back as, from its assignment on, so that these states hold with or without them.
     *
     * @param casts is given each store whose value must first be cast to that type, or the verifier would load classes to compare the two
     */
    static @Nullable VerifierState[] fromFrames(
            MethodCode code, LayoutAnalyzer layouts, Map<AbstractInsnNode, String> casts) {
        MethodNode node = code.node();
        AnalyzerAdapter adapter = new AnalyzerAdapter(code.owner(), node.access, node.name, node.desc, null);
        Map<Label, LabelNode> labels = new HashMap<>();
        for (AbstractInsnNode next : node.instructions) {
            if (next instanceof LabelNode label) {
                labels.put(label.getLabel(), label);
            }
        }
        @Nullable VerifierState[] states = new VerifierState[code.size()];
        int index = 0;
        List<Object> locals = List.of();
        for (AbstractInsnNode next : node.instructions) {
            if (next.getOpcode() >= 0) {
                if (adapter.locals != null
                        && index > 0
                        && code.instruction(index - 1) instanceof VarInsnNode store
                        && store.getOpcode() == Opcodes.ASTORE) {
                    VerifierState narrow = new VerifierState(List.copyOf(adapter.locals), List.of());
                    VerifierState wide = narrow.afterWriteBack(layouts.layout(index, narrow));
                    if (narrow.local(store.var) instanceof String actual
                            && wide.local(store.var) instanceof String declared
                            && mayLoadToCompare(actual, declared)) {
                        casts.put(store, declared);
                    }
                    adapter.locals = wide.locals();
                }
                if (adapter.locals != null) {
                    locals = locals.equals(adapter.locals) ? locals : withNodes(adapter.locals, labels);
                    states[index] = new VerifierState(locals, withNodes(adapter.stack, labels));
                }
                index++;
            }
            // The adapter names a new object by the first label that it saw since the last instruction.
            boolean namesNoObject = next instanceof LabelNode
                    && (next.getNext() == null || next.getNext().getOpcode() != Opcodes.NEW);
            if (!namesNoObject) {
                next.accept(adapter);
            }
        }
        return states;
    }

    /** As {@link #fromFrames}, for the locals alone and before any probe. */
    static @Nullable VerifierState[] localsFromFrames(MethodCode code) {
        MethodNode node = code.node();
        AnalyzerAdapter adapter = new AnalyzerAdapter(code.owner(), node.access, node.name, node.desc, null);
        @Nullable VerifierState[] states = new VerifierState[code.size()];
        int index = 0;
        for (AbstractInsnNode next : node.instructions) {
            if (next.getOpcode() >= 0) {
                states[index++] =
                        adapter.locals == null ? null : new VerifierState(List.copyOf(adapter.locals), List.of());
            }
            next.accept(adapter);
        }
        return states;
    }

    // The JDK's own classes are always there.
    private static boolean mayLoadToCompare(String actual, String declared) {
        return !actual.equals(declared)
                && !declared.equals("java/lang/Object")
                && !(actual.startsWith("java/") && declared.startsWith("java/"));
    }

    private static List<Object> withNodes(List<Object> types, Map<Label, LabelNode> labels) {
        List<Object> result = new ArrayList<>(types.size());
        for (Object type : types) {
            result.add(type instanceof Label label ? Objects.requireNonNull(labels.get(label)) : type);
        }
        return result;
    }

    /** For a method without frames, where only the kind of each local is known. */
    static @Nullable VerifierState[] inferred(MethodCode code) {
        org.objectweb.asm.tree.analysis.Frame<BasicValue>[] frames;
        try {
            frames = new Analyzer<>(new BasicInterpreter()).analyze(code.owner(), code.node());
        } catch (AnalyzerException e) {
            throw new IllegalArgumentException(code.name() + " has invalid code", e);
        }
        @Nullable VerifierState[] states = new VerifierState[code.size()];
        for (int index = 0; index < states.length; index++) {
            var frame = frames[code.node().instructions.indexOf(code.instruction(index))];
            if (frame != null) {
                List<Object> locals = new ArrayList<>();
                for (int slot = 0; slot < frame.getLocals(); slot++) {
                    BasicValue value = frame.getLocal(slot);
                    boolean usable = value.getType() != null && !value.equals(BasicValue.RETURNADDRESS_VALUE);
                    locals.add(!usable ? Opcodes.TOP : value.isReference() ? ANY_REFERENCE : typeOf(value.getType()));
                }
                states[index] = new VerifierState(locals, List.of());
            }
        }
        return states;
    }

    static Object typeOf(Type type) {
        return switch (type.getSort()) {
            case Type.LONG -> Opcodes.LONG;
            case Type.FLOAT -> Opcodes.FLOAT;
            case Type.DOUBLE -> Opcodes.DOUBLE;
            case Type.OBJECT, Type.ARRAY -> type.getInternalName();
            default -> Opcodes.INTEGER;
        };
    }

    Object local(int slot) {
        return slot < locals.size() ? locals.get(slot) : Opcodes.TOP;
    }

    /** Whether a slot may be loaded as a value of this type's kind. */
    boolean holds(int slot, Type type) {
        Object actual = local(slot);
        return typeOf(type) instanceof String
                ? actual instanceof String || actual == Opcodes.NULL || actual == ANY_REFERENCE
                : actual == typeOf(type);
    }

    /** The state once a call has returned. */
    VerifierState after(AbstractInsnNode call, MethodCode code) {
        List<Object> newLocals = new ArrayList<>(locals);
        boolean hasReceiver = call.getOpcode() != Opcodes.INVOKESTATIC && call.getOpcode() != Opcodes.INVOKEDYNAMIC;
        String descriptor = call instanceof MethodInsnNode method ? method.desc : ((InvokeDynamicInsnNode) call).desc;
        int kept = stack.size() - (Type.getArgumentsAndReturnSizes(descriptor) >> 2) + (hasReceiver ? 0 : 1);
        List<Object> newStack = new ArrayList<>(stack.subList(0, kept));
        if (call instanceof MethodInsnNode method && method.name.equals("<init>")) {
            Object unbuilt = stack.get(kept);
            String built = unbuilt == Opcodes.UNINITIALIZED_THIS ? code.owner() : method.owner;
            Collections.replaceAll(newLocals, unbuilt, built);
            Collections.replaceAll(newStack, unbuilt, built);
        }
        Type result = Type.getReturnType(descriptor);
        newStack.addAll(result.getSort() == Type.VOID ? List.of() : slots(List.of(typeOf(result))));
        return new VerifierState(newLocals, newStack);
    }

    /** The state once a probe may have written its variables back. */
    VerifierState afterWriteBack(VariableLayout layout) {
        List<Object> widened = new ArrayList<>(locals);
        for (VariableLayout.Local local : layout.locals()) {
            if (local.storedAs() != null) {
                widened.set(local.slot(), typeOf(Type.getType(local.storedAs())));
            }
        }
        return new VerifierState(widened, stack);
    }

    FrameNode frame() {
        Object[] localTypes = compact(locals);
        Object[] stackTypes = compact(stack);
        return new FrameNode(Opcodes.F_NEW, localTypes.length, localTypes, stackTypes.length, stackTypes);
    }

    /** In a frame, a long or a double is one entry. */
    static Object[] compact(List<Object> slots) {
        List<Object> types = new ArrayList<>();
        for (int i = 0; i < slots.size(); i += isWide(slots.get(i)) ? 2 : 1) {
            types.add(slots.get(i));
        }
        return types.toArray();
    }

    /** The reverse of {@link #compact}. */
    static List<Object> slots(List<Object> types) {
        List<Object> slots = new ArrayList<>();
        for (Object type : types) {
            slots.add(type);
            if (isWide(type)) {
                slots.add(Opcodes.TOP);
            }
        }
        return slots;
    }

    private static boolean isWide(Object type) {
        return type == Opcodes.LONG || type == Opcodes.DOUBLE;
    }
}
