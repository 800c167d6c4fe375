package io.rtdebug.agent.weave;

import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.agent.code.VerifierState;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;

/**
 * Builds the extra instructions for a probe (code that the debugger inserts) before a {@code putfield} or
 * {@code putstatic}. Such a probe passes the field's old and new values to the debugger, along with the local
 * variables.
 */
final class WriteProbe {
    /**
     * The most operand stack slots that the probe needs. It needs this many when the old and new values are longs,
     * while it swaps them or passes them to the debugger.
     */
    static final int STACK = 8;

    private final FieldInsnNode write;
    private final Type type;

    /**
     * Whether the probe can use the object that holds the field. False for a static field, and for a field of an object
     * whose constructor has not called {@code super(...)} yet.
     */
    private final boolean hasObject;

    WriteProbe(FieldInsnNode write, VerifierState before) {
        this.write = write;
        type = Type.getType(write.desc);
        hasObject = write.getOpcode() == Opcodes.PUTFIELD && VerifierState.isObject(before.top(type.getSize()));
    }

    /** Returns the layout with the variables {@code $old} and {@code $new} added. These two have no slot. */
    VariableLayout withValues(VariableLayout layout) {
        List<VariableLayout.Local> locals = new ArrayList<>(layout.locals());
        locals.add(new VariableLayout.Local("$old", write.desc, null, -1, null));
        locals.add(new VariableLayout.Local("$new", write.desc, null, -1, null));
        return new VariableLayout(locals, layout.hasThis(), layout.named());
    }

    /**
     * Returns code that skips the probe if the field's object is null, so that the write itself throws the
     * {@code NullPointerException}, with its usual message.
     */
    InsnList skipIfNull(LabelNode skip) {
        InsnList code = new InsnList();
        if (hasObject) {
            copyObject(code);
            code.add(new JumpInsnNode(Opcodes.IFNULL, skip));
        }
        return code;
    }

    /** Returns code that pushes the field's old value and a copy of its new value. */
    InsnList pushValues() {
        InsnList code = new InsnList();
        if (hasObject) {
            copyObject(code);
            code.add(new FieldInsnNode(Opcodes.GETFIELD, write.owner, write.name, write.desc));
        } else if (write.getOpcode() == Opcodes.PUTSTATIC) {
            code.add(new FieldInsnNode(Opcodes.GETSTATIC, write.owner, write.name, write.desc));
        } else {
            add(code, zero());
        }
        // Change the top of the operand stack from (new, old) to (new, old, new).
        if (type.getSize() == 1) {
            add(code, Opcodes.SWAP, Opcodes.DUP_X1);
        } else {
            add(code, Opcodes.DUP2_X2, Opcodes.POP2, Opcodes.DUP2_X2);
        }
        return code;
    }

    /** Adds code that changes the top of the operand stack from (object, new) to (object, new, object). */
    private void copyObject(InsnList code) {
        if (type.getSize() == 1) {
            add(code, Opcodes.DUP2, Opcodes.POP);
        } else {
            add(code, Opcodes.DUP2_X1, Opcodes.POP2, Opcodes.DUP_X2);
        }
    }

    private int zero() {
        return switch (type.getSort()) {
            case Type.LONG -> Opcodes.LCONST_0;
            case Type.FLOAT -> Opcodes.FCONST_0;
            case Type.DOUBLE -> Opcodes.DCONST_0;
            case Type.OBJECT, Type.ARRAY -> Opcodes.ACONST_NULL;
            default -> Opcodes.ICONST_0;
        };
    }

    private static void add(InsnList code, int... opcodes) {
        for (int opcode : opcodes) {
            code.add(new InsnNode(opcode));
        }
    }
}
