package io.rtdebug.console.model;

import io.rtdebug.console.jvm.ObjectFields;
import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A place in the heap that holds one value: a field or an array element. */
public sealed interface Cell {
    /** Returns the value that the cell holds now. A primitive is boxed in its own wrapper class. */
    @Nullable
    Object value();

    /** Returns the declared type of the field or element. */
    Class<?> type();

    /**
     * A field of an object, or a static field.
     *
     * @param owner the object that has the field; null for a static field
     */
    record OfField(Field field, @Nullable Object owner) implements Cell {
        /**
         * Resolves a field from a class and a name, as the JVM does for a field instruction (JVMS 5.4.3.2). Returns
         * null if there is no such field.
         */
        public static @Nullable Field find(Class<?> type, String name) {
            Stream<Field> inherited = Stream.concat(
                            Arrays.stream(type.getInterfaces()), Stream.ofNullable(type.getSuperclass()))
                    .flatMap(it -> Stream.ofNullable(find(it, name)));
            return Stream.concat(
                            PrivateAccess.fields(type).stream()
                                    .filter(it -> it.getName().equals(name)),
                            inherited)
                    .findFirst()
                    .orElse(null);
        }

        @Override
        public @Nullable Object value() {
            return ObjectFields.read(PrivateAccess.open(field), owner);
        }

        @Override
        public Class<?> type() {
            return field.getType();
        }
    }

    record OfArray(Object array, int index) implements Cell {
        @Override
        public @Nullable Object value() {
            return Array.get(array, index);
        }

        @Override
        public Class<?> type() {
            return array.getClass().getComponentType();
        }
    }
}
