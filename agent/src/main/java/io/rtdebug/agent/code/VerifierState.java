package io.rtdebug.agent.code;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * The types that the JVM's verifier has in the locals and on the operand stack before an instruction. Entries are
 * written as in ASM's stack map frames, but with one for each slot, so a long or a double takes two.
 */
public record VerifierState(List<Object> locals, List<Object> stack) {
    /** Stands for a reference of unknown class, in a method that has no stack map frames. */
    static final Object ANY_REFERENCE = new Object();

    public static Object typeOf(Type type) {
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

    /** Returns the entry of the operand stack that has {@code depth} slots above it. */
    public Object top(int depth) {
        return stack.get(stack.size() - 1 - depth);
    }

    /** Returns whether an entry is null or an initialised object, and so may be passed to a method. */
    public static boolean isObject(Object type) {
        return type instanceof String || type == Opcodes.NULL || type == ANY_REFERENCE;
    }

    /**
     * Returns whether a slot can be read with the load instruction for the given type, such as {@code iload} for an
     * int. Any object will do for a reference type.
     */
    boolean holds(int slot, Type type) {
        return typeOf(type) instanceof String ? isObject(local(slot)) : local(slot) == typeOf(type);
    }

    /** Returns whether this state is in a constructor that has yet to call {@code super(...)} or {@code this(...)}. */
    public boolean hasUnbuiltThis() {
        return locals.contains(Opcodes.UNINITIALIZED_THIS) || stack.contains(Opcodes.UNINITIALIZED_THIS);
    }

    /** Returns the state after a call has returned, given that this is the state before the call. */
    public VerifierState after(AbstractInsnNode call, MethodCode code) {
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

    public FrameNode frame() {
        Object[] localTypes = compact(locals);
        Object[] stackTypes = compact(stack);
        return new FrameNode(Opcodes.F_NEW, localTypes.length, localTypes, stackTypes.length, stackTypes);
    }

    /**
     * Converts a list that has one entry for each slot to the form of a stack map frame, where a long or a double is a
     * single entry.
     */
    static Object[] compact(List<Object> slots) {
        List<Object> types = new ArrayList<>();
        for (int i = 0; i < slots.size(); i += isWide(slots.get(i)) ? 2 : 1) {
            types.add(slots.get(i));
        }
        return types.toArray();
    }

    /** Converts a stack map frame's entries to one entry for each slot. This is the reverse of {@link #compact}. */
    public static List<Object> slots(List<Object> types) {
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
