package io.rtdebug.console.eval.past;

import io.rtdebug.console.error.Refusal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;

/**
 * A data flow analysis that tracks which of the objects that a method uses are shared, and also the type of each array.
 * An object is shared if the debugged program may also hold it, and fresh if the analysed code has created it.
 */
final class Sharing extends BasicInterpreter {
    /** The degree to which an object is shared with the program, in order from least to most. */
    enum Level {
        FRESH,
        /** The object itself is fresh but contains shared objects, as a copy of a collection or an iterator does. */
        HOLDER,
        SHARED
    }

    /** Gives the level of a call's result, from the levels of the call's receiver and arguments. */
    interface Calls {
        Level result(MethodInsnNode call, List<Level> operands);
    }

    private final List<Level> parameters;
    private final Calls calls;
    private int parameter;

    private static final class Reference extends BasicValue {
        final Level level;

        Reference(Type type, Level level) {
            super(type);
            this.level = level;
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Reference reference
                    && level == reference.level
                    && getType().equals(reference.getType());
        }

        @Override
        public int hashCode() {
            return getType().hashCode();
        }
    }

    /**
     * Creates the analysis for one method.
     *
     * @param parameters the levels of the receiver and the parameters, in order; any not listed count as shared
     */
    private Sharing(List<Level> parameters, Calls calls) {
        super(Opcodes.ASM9);
        this.parameters = parameters;
        this.calls = calls;
    }

    /**
     * Returns the operand stack before each instruction, with the top of the stack last. Unreachable instructions are
     * left out.
     */
    static Map<AbstractInsnNode, List<BasicValue>> stacks(
            String owner, MethodNode method, List<Level> parameters, Calls calls) {
        org.objectweb.asm.tree.analysis.Frame<BasicValue>[] frames;
        try {
            frames = new Analyzer<>(new Sharing(parameters, calls)).analyzeAndComputeMaxs(owner, method);
        } catch (AnalyzerException e) {
            throw new Refusal("the code of " + method.name + " cannot be followed, so it is not run in the past: "
                    + e.getMessage());
        }
        Map<AbstractInsnNode, List<BasicValue>> stacks = new LinkedHashMap<>();
        for (int index = 0; index < frames.length; index++) {
            if (frames[index] != null && method.instructions.get(index).getOpcode() >= 0) {
                stacks.put(
                        method.instructions.get(index),
                        IntStream.range(0, frames[index].getStackSize())
                                .mapToObj(frames[index]::getStack)
                                .toList());
            }
        }
        return stacks;
    }

    static Level level(BasicValue value) {
        return value instanceof Reference reference ? reference.level : Level.FRESH;
    }

    /** Returns the levels of a call's receiver and arguments, in order. */
    static List<Level> operands(AbstractInsnNode call, List<? extends BasicValue> stack) {
        int count = call instanceof MethodInsnNode method
                ? Type.getArgumentCount(method.desc) + (call.getOpcode() == Opcodes.INVOKESTATIC ? 0 : 1)
                : Type.getArgumentCount(((InvokeDynamicInsnNode) call).desc);
        return stack.subList(stack.size() - count, stack.size()).stream()
                .map(Sharing::level)
                .toList();
    }

    private @Nullable BasicValue of(@Nullable Type type, Level level) {
        if (type == null || type.getSort() < Type.ARRAY) {
            return super.newValue(type);
        }
        return new Reference(type, type.getDescriptor().equals("Ljava/lang/String;") ? Level.FRESH : level);
    }

    @Override
    public @Nullable BasicValue newValue(@Nullable Type type) {
        return of(type, Level.FRESH);
    }

    @Override
    public @Nullable BasicValue newParameterValue(boolean isInstanceMethod, int local, Type type) {
        return of(type, parameter < parameters.size() ? parameters.get(parameter++) : Level.SHARED);
    }

    @Override
    public @Nullable BasicValue newOperation(AbstractInsnNode instruction) throws AnalyzerException {
        return instruction instanceof FieldInsnNode field
                ? of(Type.getType(field.desc), Level.SHARED)
                : super.newOperation(instruction);
    }

    @Override
    public @Nullable BasicValue unaryOperation(AbstractInsnNode instruction, BasicValue value)
            throws AnalyzerException {
        BasicValue result = super.unaryOperation(instruction, value);
        return switch (instruction.getOpcode()) {
            case Opcodes.GETFIELD -> of(Type.getType(((FieldInsnNode) instruction).desc), partOf(level(value)));
            case Opcodes.CHECKCAST -> of(result.getType(), level(value));
            default -> result;
        };
    }

    static Level partOf(Level whole) {
        return whole == Level.FRESH ? whole : Level.SHARED;
    }

    @Override
    public @Nullable BasicValue binaryOperation(AbstractInsnNode instruction, BasicValue array, BasicValue index)
            throws AnalyzerException {
        return instruction.getOpcode() == Opcodes.AALOAD
                ? of(Objects.requireNonNullElse(elementType(array), Type.getType(Object.class)), partOf(level(array)))
                : super.binaryOperation(instruction, array, index);
    }

    /**
     * Returns the element type of an array, or null if that type is unknown, for example after branches with arrays of
     * different types have joined.
     */
    static @Nullable Type elementType(BasicValue array) {
        return array instanceof Reference && array.getType().getSort() == Type.ARRAY
                ? Type.getType(array.getType().getDescriptor().substring(1))
                : null;
    }

    @Override
    public @Nullable BasicValue naryOperation(AbstractInsnNode instruction, List<? extends BasicValue> values)
            throws AnalyzerException {
        return instruction instanceof MethodInsnNode call
                ? of(Type.getReturnType(call.desc), calls.result(call, operands(call, values)))
                : super.naryOperation(instruction, values);
    }

    @Override
    public BasicValue merge(BasicValue one, BasicValue other) {
        if (!(one instanceof Reference first && other instanceof Reference second)) {
            return one instanceof Reference || other instanceof Reference
                    ? BasicValue.UNINITIALIZED_VALUE
                    : super.merge(one, other);
        }
        Type type = first.getType().equals(NULL_TYPE)
                ? second.getType()
                : second.getType().equals(NULL_TYPE) || first.getType().equals(second.getType())
                        ? first.getType()
                        : Type.getType(Object.class);
        return new Reference(type, first.level.compareTo(second.level) > 0 ? first.level : second.level);
    }
}
