package io.rtdebug.console.model;

import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A place in the heap that holds one value. */
public sealed interface Cell {
    /** What it holds now, a primitive in its own box. */
    @Nullable
    Object value();

    /** @param owner null for a static field */
    record OfField(Field field, @Nullable Object owner) implements Cell {
        /** The field that an instruction means by a class and a name (JVMS 5.4.3.2); null if there is none. */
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
            return PrivateAccess.read(field, owner);
        }
    }

    record OfArray(Object array, int index) implements Cell {
        @Override
        public @Nullable Object value() {
            return Array.get(array, index);
        }
    }
}
