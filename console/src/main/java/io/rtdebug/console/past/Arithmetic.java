package io.rtdebug.console.past;

import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** The JVM's instructions that compute with numbers, or compare them. */
final class Arithmetic {
    /** The primitive types in the order in which the JVM numbers the variants of an arithmetic instruction. */
    private static final List<Type> TYPES = List.of(Type.INT_TYPE, Type.LONG_TYPE, Type.FLOAT_TYPE, Type.DOUBLE_TYPE);

    /** The descriptor of the result of each conversion, from {@code I2L} to {@code I2S}. */
    private static final String CONVERSIONS = "JFDIFDIJDIJFBCS";

    private Arithmetic() {}

    /** Runs a negation or a conversion. */
    static Slot unary(int opcode, Number value) {
        return switch (opcode) {
            case Opcodes.INEG -> Slot.ofNumber(-value.intValue());
            case Opcodes.LNEG -> Slot.ofNumber(-value.longValue());
            case Opcodes.FNEG -> Slot.ofNumber(-value.floatValue());
            case Opcodes.DNEG -> Slot.ofNumber(-value.doubleValue());
            default -> narrowed(value, Type.getType(CONVERSIONS.substring(opcode - Opcodes.I2L)));
        };
    }

    /**
     * Runs an instruction from {@code IADD} to {@code LXOR}, or a comparison. An int is computed as a long, and a float
     * as a double. Narrowing the result then gives exactly what the narrower instruction would have given.
     */
    static Slot binary(int opcode, Number left, Number right) {
        if (opcode == Opcodes.LCMP) {
            return Slot.ofNumber(Long.signum(Long.compare(left.longValue(), right.longValue())));
        }
        if (opcode > Opcodes.LCMP) {
            double one = left.doubleValue();
            double other = right.doubleValue();
            int ifUnordered = opcode == Opcodes.FCMPG || opcode == Opcodes.DCMPG ? 1 : -1;
            return Slot.ofNumber(one > other ? 1 : one < other ? -1 : one == other ? 0 : ifUnordered);
        }
        int variant = opcode < Opcodes.ISHL ? (opcode - Opcodes.IADD) % TYPES.size() : (opcode - Opcodes.ISHL) % 2;
        Type type = TYPES.get(variant);
        if (left instanceof Float || left instanceof Double) {
            return narrowed(real(opcode - variant, left.doubleValue(), right.doubleValue()), type);
        }
        return narrowed(whole(opcode - variant, left.longValue(), right.longValue(), left instanceof Long), type);
    }

    private static Slot narrowed(Number value, Type type) {
        return Slot.of(Slot.convert(value, type), type);
    }

    private static double real(int operation, double left, double right) {
        return switch (operation) {
            case Opcodes.IADD -> left + right;
            case Opcodes.ISUB -> left - right;
            case Opcodes.IMUL -> left * right;
            case Opcodes.IDIV -> left / right;
            default -> left % right;
        };
    }

    private static long whole(int operation, long left, long right, boolean isLong) {
        long distance = right & (isLong ? Long.SIZE - 1 : Integer.SIZE - 1);
        if (right == 0 && (operation == Opcodes.IDIV || operation == Opcodes.IREM)) {
            throw new Raised(new ArithmeticException("/ by zero"));
        }
        return switch (operation) {
            case Opcodes.IADD -> left + right;
            case Opcodes.ISUB -> left - right;
            case Opcodes.IMUL -> left * right;
            case Opcodes.IDIV -> left / right;
            case Opcodes.IREM -> left % right;
            case Opcodes.ISHL -> left << distance;
            case Opcodes.ISHR -> left >> distance;
            case Opcodes.IUSHR -> (isLong ? left : Integer.toUnsignedLong((int) left)) >>> distance;
            case Opcodes.IAND -> left & right;
            case Opcodes.IOR -> left | right;
            default -> left ^ right;
        };
    }

    /** Returns whether a conditional jump from {@code IFEQ} to {@code IF_ICMPLE} is taken. */
    static boolean jumps(int opcode, int left, int right) {
        return switch (opcode > Opcodes.IFLE ? opcode - Opcodes.IF_ICMPEQ + Opcodes.IFEQ : opcode) {
            case Opcodes.IFEQ -> left == right;
            case Opcodes.IFNE -> left != right;
            case Opcodes.IFLT -> left < right;
            case Opcodes.IFGE -> left >= right;
            case Opcodes.IFGT -> left > right;
            default -> left <= right;
        };
    }
}
