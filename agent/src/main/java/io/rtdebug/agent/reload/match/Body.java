package io.rtdebug.agent.reload.match;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.MultiANewArrayInsnNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Gives a method's instructions by index, and as text that is the same for two compilations of the same source. */
public final class Body {
    private static final Pattern NUMBERED = Pattern.compile("(?<![\\w$])[\\w$]*(?:lambda|anonfun)\\$[\\w$]*|\\$\\d+");

    private final String owner;
    private final MethodNode method;
    private final boolean usesNames;
    private final List<AbstractInsnNode> code = new ArrayList<>();
    private final List<Integer> lines = new ArrayList<>();
    private final Map<LabelNode, Integer> positions = new HashMap<>();

    /** The instructions from index {@code from} up to, but not including, index {@code to}. */
    public record Range(int from, int to) {
        public IntStream indexes() {
            return IntStream.range(from, to);
        }
    }

    /**
     * @param usesNames whether the text identifies locals by name rather than by slot number. Names are better, since
     *     an edit is more likely to change a slot number. Pass true only if both versions that are compared have local
     *     variable names
     */
    public Body(String owner, MethodNode method, boolean usesNames) {
        this.owner = owner;
        this.method = method;
        this.usesNames = usesNames;
        int line = -1;
        for (AbstractInsnNode next : method.instructions) {
            if (next instanceof LabelNode label) {
                positions.put(label, code.size());
            } else if (next instanceof LineNumberNode number) {
                line = number.line;
            } else if (next.getOpcode() >= 0) {
                code.add(next);
                lines.add(line);
            }
        }
    }

    /** Returns whether any of these classes was compiled with local variable names. */
    public static boolean haveNames(Collection<ClassNode> classes) {
        return classes.stream()
                .flatMap(it -> it.methods.stream())
                .anyMatch(it -> it.localVariables != null && !it.localVariables.isEmpty());
    }

    /**
     * Returns the text with the names of lambdas and the numbers of anonymous classes and accessors replaced by
     * {@code #}, since the compiler may number them differently after an edit.
     */
    public static String masked(String text) {
        return text.indexOf('$') < 0 ? text : NUMBERED.matcher(text).replaceAll("#");
    }

    public String owner() {
        return owner;
    }

    public MethodNode method() {
        return method;
    }

    public Range all() {
        return new Range(0, code.size());
    }

    public AbstractInsnNode at(int index) {
        return code.get(index);
    }

    public Stream<AbstractInsnNode> in(Range range) {
        return code.subList(range.from(), range.to()).stream();
    }

    public int line(int index) {
        return lines.get(index);
    }

    public int position(LabelNode label) {
        return Objects.requireNonNull(positions.get(label));
    }

    /** Returns the indexes of the instructions that an instruction may jump to. */
    public List<Integer> targets(int index) {
        AbstractInsnNode instruction = code.get(index);
        Stream<LabelNode> labels = Stream.empty();
        if (instruction instanceof JumpInsnNode jump) {
            labels = Stream.of(jump.label);
        } else if (instruction instanceof TableSwitchInsnNode table) {
            labels = Stream.concat(Stream.of(table.dflt), table.labels.stream());
        } else if (instruction instanceof LookupSwitchInsnNode lookup) {
            labels = Stream.concat(Stream.of(lookup.dflt), lookup.labels.stream());
        }
        return labels.map(this::position).toList();
    }

    /**
     * Returns a range of instructions as text. The text includes jumps and exception handlers, so that ranges with
     * equal text behave the same.
     */
    public String text(Range range) {
        Stream<String> instructions = range.indexes()
                .mapToObj(index -> text(index)
                        + targets(index).stream().map(it -> it - index).toList());
        Stream<String> handlers = method.tryCatchBlocks.stream()
                .filter(it -> range.from() <= position(it.start) && position(it.start) < range.to())
                .map(it -> it.type
                        + Stream.of(it.start, it.end, it.handler)
                                .map(label -> position(label) - range.from())
                                .toList());
        return Stream.concat(instructions, handlers).collect(Collectors.joining("\n"));
    }

    /** Returns one instruction as text, without its jump targets. */
    public String text(int index) {
        return code.get(index).getOpcode() + " " + operands(index);
    }

    private String operands(int index) {
        AbstractInsnNode next = code.get(index);
        if (next instanceof VarInsnNode variable) {
            return local(variable.var, next.getOpcode() >= Opcodes.ISTORE ? index + 1 : index);
        } else if (next instanceof IincInsnNode increment) {
            return local(increment.var, index) + " " + increment.incr;
        } else if (next instanceof FieldInsnNode field) {
            return field.owner + "." + field.name + " " + field.desc;
        } else if (next instanceof MethodInsnNode call) {
            return call.owner + "." + call.name + call.desc;
        } else if (next instanceof InvokeDynamicInsnNode dynamic) {
            return dynamic.name
                    + dynamic.desc
                    + Arrays.stream(dynamic.bsmArgs).map(Body::constant).toList();
        } else if (next instanceof LdcInsnNode load) {
            return constant(load.cst);
        } else if (next instanceof TypeInsnNode typed) {
            return typed.desc;
        } else if (next instanceof IntInsnNode number) {
            return "" + number.operand;
        } else if (next instanceof MultiANewArrayInsnNode array) {
            return array.desc + array.dims;
        } else if (next instanceof LookupSwitchInsnNode lookup) {
            return lookup.keys.toString();
        }
        return next instanceof TableSwitchInsnNode table ? "" + table.min : "";
    }

    // Dollar signs in a string are escaped, so that masked() leaves the string unchanged. A method handle's tag is left
    // out, because different compilers choose different tags for the same source.
    private static String constant(Object value) {
        if (value instanceof Handle handle) {
            return handle.getOwner() + "." + handle.getName() + handle.getDesc();
        }
        return value instanceof String text
                ? '"' + text.replace("$", "\\u0024")
                : value.getClass().getSimpleName() + " " + value;
    }

    /** Returns the name of the local variable that is in a slot at an instruction, or else the slot's number. */
    private String local(int slot, int index) {
        for (LocalVariableNode variable :
                usesNames && method.localVariables != null ? method.localVariables : List.<LocalVariableNode>of()) {
            if (variable.index == slot && position(variable.start) <= index && index <= position(variable.end)) {
                return variable.name;
            }
        }
        return "" + slot;
    }
}
