package io.rtdebug.agent.frame;

import org.jspecify.annotations.Nullable;

/**
 * Converts between a variable's value and the form in which its JVM slot holds it. A slot holds a boolean, char, byte
 * or short as an int.
 */
public final class SlotValues {
    private SlotValues() {}

    public static @Nullable Object fromSlot(String descriptor, @Nullable Object slot) {
        if (!(slot instanceof Integer value)) {
            return slot;
        }
        return switch (descriptor) {
            case "Z" -> (Object) (value != 0);
            case "C" -> (Object) (char) value.intValue();
            case "B" -> (Object) value.byteValue();
            case "S" -> (Object) value.shortValue();
            default -> slot;
        };
    }

    public static @Nullable Object toSlot(String descriptor, @Nullable Object value) {
        if (value == null) {
            return null;
        }
        return switch (descriptor) {
            case "Z" -> (Object) ((Boolean) value ? 1 : 0);
            case "C" -> (Object) (int) (Character) value;
            case "B", "S" -> (Object) ((Number) value).intValue();
            default -> value;
        };
    }

    public static @Nullable Object fromBits(String descriptor, long bits) {
        return switch (descriptor) {
            case "J" -> (Object) bits;
            case "D" -> (Object) Double.longBitsToDouble(bits);
            case "F" -> (Object) Float.intBitsToFloat((int) bits);
            default -> fromSlot(descriptor, (int) bits);
        };
    }

    public static boolean isReference(String descriptor) {
        return descriptor.length() > 1;
    }

    /** Resolves a descriptor with the class loader of {@code user}. Returns null if the class cannot be loaded. */
    static @Nullable Class<?> resolve(String descriptor, Class<?> user) {
        String name = descriptor.startsWith("L") ? descriptor.substring(1, descriptor.length() - 1) : descriptor;
        try {
            return Class.forName(name.replace('/', '.'), false, user.getClassLoader());
        } catch (ClassNotFoundException | LinkageError missing) {
            return null;
        }
    }
}
