package io.rtdebug.agent.code;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MultiANewArrayInsnNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Recovers the variable names of a method that was compiled without {@code -g}. They are taken from its <i>twin</i>,
 * the same method compiled from source with {@code -g}, and only if the two have the same instructions. Nothing less
 * would prove that a name belongs to a slot.
 */
final class NameRecovery {
    private final MethodCode code;
    private final MethodCode twin;

    /**
     * Maps the index of each of the twin's instructions, and the index just past the last one, to the matching index in
     * the method.
     */
    private final int[] places;

    /** The twin's constant local variables, which have no slot in the method. */
    private final List<LocalVariableNode> constants = new ArrayList<>();

    private NameRecovery(MethodCode code, MethodCode twin) {
        this.code = code;
        this.twin = twin;
        places = new int[twin.size() + 1];
    }

    /**
     * Returns the recovered variable table, or null unless exactly one of the methods in {@code named} matches
     * {@code code}.
     *
     * @param named the methods of the same class, compiled with {@code -g}
     */
    static @Nullable VariableTable of(MethodCode code, Collection<MethodCode> named) {
        List<NameRecovery> twins = new ArrayList<>();
        for (MethodCode candidate : named) {
            // Without -g, javac stores no value in a constant local, but still stores one in a variable that is merely
            // unused. The two look alike in the twin, so first try skipping all such stores, and then try keeping those
            // that the method has too.
            for (boolean keepsWhatFits : mayBeTwins(code, candidate) ? List.of(false, true) : List.<Boolean>of()) {
                NameRecovery recovery = new NameRecovery(code, candidate);
                if (recovery.align(keepsWhatFits) && recovery.isSameCode()) {
                    twins.add(recovery);
                    break;
                }
            }
        }
        return twins.size() == 1 ? twins.get(0).table() : null;
    }

    // The number at the end of a lambda's name is ignored, since releases of javac number lambdas differently.
    // Comparing code alone would confuse two lambdas that have the same code, so their last line numbers must match
    // too.
    private static boolean mayBeTwins(MethodCode code, MethodCode other) {
        int lastLine = code.line(code.size() - 1);
        if (!code.name().startsWith("lambda$") || lastLine < 0) {
            return code.key().equals(other.key()) && code.isStatic() == other.isStatic();
        }
        return withoutNumber(code.name()).equals(withoutNumber(other.name()))
                && code.node().desc.equals(other.node().desc)
                && code.isStatic() == other.isStatic()
                && lastLine == other.line(other.size() - 1);
    }

    private static String withoutNumber(String name) {
        return name.startsWith("lambda$") ? name.substring(0, name.lastIndexOf('$')) : name;
    }

    /**
     * Pairs the twin's instructions with the method's, and returns whether both then have equally many instructions.
     * Where the twin pushes a constant and stores it in a constant local, those two instructions are skipped: only with
     * {@code -g} does javac give such a local a slot and store its value, which no code then reads.
     *
     * @param keepsWhatFits whether to pair such a push and store after all, if the method's next two instructions are
     *     the same push and store
     */
    private boolean align(boolean keepsWhatFits) {
        int at = 0;
        for (int index = 0; index < twin.size(); index++) {
            places[index] = at;
            LocalVariableNode constant = constantStoredAt(index);
            if (constant != null && !(keepsWhatFits && isSame(at, index) && isSame(at + 1, index + 1))) {
                places[++index] = at;
                constants.add(constant);
            } else {
                at++;
            }
        }
        places[twin.size()] = at;
        return at == code.size();
    }

    private @Nullable LocalVariableNode constantStoredAt(int index) {
        int opcode = twin.instruction(index).getOpcode();
        int next = index + 1 < twin.size() ? twin.instruction(index + 1).getOpcode() : Opcodes.NOP;
        if (opcode < Opcodes.ICONST_M1 || opcode > Opcodes.LDC || next < Opcodes.ISTORE || next > Opcodes.ASTORE) {
            return null;
        }
        int slot = ((VarInsnNode) twin.instruction(index + 1)).var;
        return variables().stream()
                .filter(it -> it.index == slot && twin.position(it.start) == index + 2)
                .filter(it -> IntStream.range(index + 2, twin.position(it.end))
                        .noneMatch(at -> uses(twin.instruction(at), slot)))
                .findFirst()
                .orElse(null);
    }

    private List<LocalVariableNode> variables() {
        return Objects.requireNonNullElse(twin.node().localVariables, List.of());
    }

    /** Converts a slot of the twin, at the twin's instruction {@code index}, to the matching slot of the method. */
    private int slot(int ofTwin, int index) {
        return ofTwin
                - constants.stream()
                        .filter(it ->
                                it.index < ofTwin && twin.position(it.start) <= index && index < twin.position(it.end))
                        .mapToInt(it -> Type.getType(it.desc).getSize())
                        .sum();
    }

    private static boolean uses(AbstractInsnNode instruction, int slot) {
        return (instruction instanceof VarInsnNode access && access.var == slot)
                || (instruction instanceof IincInsnNode increment && increment.var == slot);
    }

    private boolean isSameCode() {
        for (int index = 0; index < twin.size(); index++) {
            boolean isDropped = places[index] == places[index + 1];
            if (!isDropped && !isSame(places[index], index)) {
                return false;
            }
        }
        return handlers(code, code::position).equals(handlers(twin, this::place));
    }

    private boolean isSame(int at, int index) {
        return at < code.size()
                && operands(code.instruction(at), code::position, slot -> slot)
                        .equals(operands(twin.instruction(index), this::place, slot -> slot(slot, index)));
    }

    private int place(LabelNode ofTwin) {
        return places[twin.position(ofTwin)];
    }

    private static List<List<Object>> handlers(MethodCode method, Function<LabelNode, Integer> place) {
        return method.node().tryCatchBlocks.stream()
                .map(it -> List.<Object>of(
                        place.apply(it.start), place.apply(it.end), place.apply(it.handler), String.valueOf(it.type)))
                .toList();
    }

    private static List<Object> operands(
            AbstractInsnNode instruction, Function<LabelNode, Integer> place, IntUnaryOperator slot) {
        List<Object> all = new ArrayList<>(List.of(instruction.getOpcode()));
        if (instruction instanceof VarInsnNode access) {
            all.add(slot.applyAsInt(access.var));
        } else if (instruction instanceof IincInsnNode increment) {
            all.addAll(List.of(slot.applyAsInt(increment.var), increment.incr));
        } else if (instruction instanceof IntInsnNode number) {
            all.add(number.operand);
        } else if (instruction instanceof LdcInsnNode constant) {
            all.add(constant.cst);
        } else if (instruction instanceof TypeInsnNode type) {
            all.add(type.desc);
        } else if (instruction instanceof MultiANewArrayInsnNode array) {
            all.addAll(List.of(array.desc, array.dims));
        } else if (instruction instanceof FieldInsnNode field) {
            all.addAll(List.of(field.owner, field.name, field.desc));
        } else if (instruction instanceof MethodInsnNode call) {
            all.addAll(List.of(call.owner, call.name, call.desc));
        } else if (instruction instanceof InvokeDynamicInsnNode dynamic) {
            all.addAll(List.of(dynamic.name, dynamic.desc));
            Arrays.stream(dynamic.bsmArgs)
                    .map(it -> it instanceof Handle handle ? withoutNumber(handle.getName()) + handle.getDesc() : it)
                    .forEach(all::add);
        } else if (instruction instanceof JumpInsnNode jump) {
            all.add(place.apply(jump.label));
        } else if (instruction instanceof TableSwitchInsnNode table) {
            all.addAll(List.of(
                    table.min,
                    place.apply(table.dflt),
                    table.labels.stream().map(place).toList()));
        } else if (instruction instanceof LookupSwitchInsnNode lookup) {
            all.addAll(List.of(
                    lookup.keys,
                    place.apply(lookup.dflt),
                    lookup.labels.stream().map(place).toList()));
        }
        return all;
    }

    private @Nullable VariableTable table() {
        List<VariableTable.Range> ranges = new ArrayList<>();
        for (LocalVariableNode variable : variables()) {
            int start = twin.position(variable.start);
            int slot = slot(variable.index, start);
            if (!constants.contains(variable) && places[start] < place(variable.end)) {
                if (IntStream.range(start, twin.position(variable.end))
                        .anyMatch(at -> slot(variable.index, at) != slot)) {
                    return null;
                }
                ranges.add(new VariableTable.Range(
                        new VariableLayout.Local(variable.name, variable.desc, variable.signature, slot, null),
                        places[start],
                        place(variable.end)));
            }
        }
        return new VariableTable(ranges, true);
    }
}
