package io.rtdebug.console.past;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.analysis.Value;

/**
 * A value on the operand stack or in a local variable of interpreted code. As in the JVM, a boolean, byte, char or
 * short is held as an int. Everywhere else in this package, a primitive is boxed in its own wrapper class.
 */
record Slot(@Nullable Object value, boolean isWide) implements Value {
    static Slot of(@Nullable Object reference) {
        return new Slot(reference, false);
    }

    static Slot ofNumber(Number number) {
        return new Slot(number, number instanceof Long || number instanceof Double);
    }

    static Slot of(@Nullable Object value, Type type) {
        return type.getSort() >= Type.ARRAY || type.getSort() == Type.VOID || value == null
                ? of(value)
                : ofNumber(number(value));
    }

    @Override
    public int getSize() {
        return isWide ? 2 : 1;
    }

    Number number() {
        return (Number) Objects.requireNonNull(value);
    }

    int asInt() {
        return number().intValue();
    }

    @Nullable
    Object as(Type type) {
        return convert(value, type);
    }

    /** Converts a boxed primitive to the wrapper of the given type. A value of a reference type stays as it is. */
    static @Nullable Object convert(@Nullable Object value, Type type) {
        if (value == null || type.getSort() >= Type.ARRAY) {
            return value;
        }
        Number number = number(value);
        return switch (type.getSort()) {
            case Type.BOOLEAN -> (Object) ((number.intValue() & 1) != 0);
            case Type.CHAR -> (Object) (char) number.intValue();
            case Type.BYTE -> (Object) number.byteValue();
            case Type.SHORT -> (Object) number.shortValue();
            case Type.LONG -> (Object) number.longValue();
            case Type.FLOAT -> (Object) number.floatValue();
            case Type.DOUBLE -> (Object) number.doubleValue();
            default -> (Object) number.intValue();
        };
    }

    private static Number number(Object primitive) {
        if (primitive instanceof Boolean flag) {
            return flag ? 1 : 0;
        }
        return primitive instanceof Character letter ? (Number) (int) letter : (Number) primitive;
    }
}
