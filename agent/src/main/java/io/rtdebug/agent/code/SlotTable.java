package io.rtdebug.agent.code;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Infers a variable table for a method compiled without variable names. Parameters are called {@code arg0} and so on,
 * and other variables are named after their slots, such as {@code local3} for slot 3.
 */
final class SlotTable {
    private static final String OBJECT = "Ljava/lang/Object;";

    private final MethodCode code;
    private final List<VariableTable.Range> ranges = new ArrayList<>();

    private SlotTable(MethodCode code) {
        this.code = code;
    }

    /** @param code a method that was read with {@code ClassReader.EXPAND_FRAMES} */
    static VariableTable of(MethodCode code, int version) {
        SlotTable table = new SlotTable(code);
        table.ranges.addAll(VariableTable.parameters(code.node(), code.size()));
        int slot = (Type.getArgumentsAndReturnSizes(code.node().desc) >> 2) - (code.isStatic() ? 1 : 0);
        if (slot < code.node().maxLocals) {
            new NewLabels(code.node());
            VerifierTypes types = new VerifierTypes(code, version);

            for (; slot < code.node().maxLocals; slot++) {
                table.addSlot(slot, types);
            }
        }
        return new VariableTable(table.ranges, false);
    }

    private void add(String name, String descriptor, int slot, int start, int end) {
        ranges.add(new VariableTable.Range(new VariableLayout.Local(name, descriptor, null, slot, null), start, end));
    }

    private void addSlot(int slot, VerifierTypes types) {
        String intType = intType(slot);
        String open = null;
        int start = 0;
        boolean holdsMonitor = false;
        for (int index = 0; index <= code.size(); index++) {
            VerifierState state = index < code.size() ? types.before(index) : null;
            String descriptor = state == null || holdsMonitor ? null : descriptor(state.local(slot), intType);
            if (!Objects.equals(descriptor, open)) {
                if (open != null) {
                    add("local" + slot, open, slot, start, index);
                }
                open = descriptor;
                start = index;
            }
            // Leave out a slot that holds the monitor of a synchronized block. The debugger's inserted code writes
            // variables back, and the JIT refuses to compile a method in which a monitor's slot could be overwritten.
            if (index + 1 < code.size() && isStore(index, slot)) {
                holdsMonitor = code.instruction(index + 1).getOpcode() == Opcodes.MONITORENTER;
            }
        }
    }

    private boolean isStore(int index, int slot) {
        return code.instruction(index) instanceof VarInsnNode store
                && store.var == slot
                && store.getOpcode() >= Opcodes.ISTORE
                && store.getOpcode() <= Opcodes.ASTORE;
    }

    private static @Nullable String descriptor(Object type, String intType) {
        if (type instanceof String name) {
            return Type.getObjectType(name).getDescriptor();
        }
        if (type == Opcodes.NULL || type == VerifierState.ANY_REFERENCE) {
            return OBJECT;
        }
        return type == Opcodes.INTEGER
                ? intType
                : type == Opcodes.LONG ? "J" : type == Opcodes.FLOAT ? "F" : type == Opcodes.DOUBLE ? "D" : null;
    }

    /**
     * Returns the descriptor for the ints in a slot. The JVM keeps a boolean or a char as an int, so the slot is taken
     * for a boolean or a char only if every int that is stored there is known to be of that type.
     */
    private String intType(int slot) {
        Set<String> stored = new HashSet<>();
        for (int index = 0; index < code.size(); index++) {
            AbstractInsnNode next = code.instruction(index);
            if (next instanceof IincInsnNode increment && increment.var == slot) {
                return "I";
            }
            if (next.getOpcode() == Opcodes.ISTORE && isStore(index, slot)) {
                // If a label precedes the store, paths join there and may bring another value, so the type is int.
                stored.add(typeMadeBy(next.getPrevious()));
            }
        }
        return stored.equals(Set.of("Z")) ? "Z" : stored.equals(Set.of("C")) ? "C" : "I";
    }

    private static String typeMadeBy(AbstractInsnNode instruction) {
        if (instruction instanceof MethodInsnNode call) {
            return Type.getReturnType(call.desc).getDescriptor();
        }
        if (instruction instanceof FieldInsnNode field
                && (field.getOpcode() == Opcodes.GETFIELD || field.getOpcode() == Opcodes.GETSTATIC)) {
            return field.desc;
        }
        return switch (instruction.getOpcode()) {
            case Opcodes.INSTANCEOF -> "Z";
            case Opcodes.CALOAD, Opcodes.I2C -> "C";
            default -> "I";
        };
    }
}
