package io.rtdebug.console.jvm;

import java.lang.invoke.MethodHandle;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the fields of any object, without running any of its code. */
public final class ObjectFields {
    private static final ClassValue<List<Field>> BY_CLASS = new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
            return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
                    .flatMap(owner -> PrivateAccess.fields(owner).stream())
                    .filter(it -> !Modifier.isStatic(it.getModifiers()))
                    .map(PrivateAccess::open)
                    .toList();
        }
    };

    private static final ClassValue<MethodHandle> ALLOCATORS = new ClassValue<>() {
        @Override
        protected MethodHandle computeValue(Class<?> type) {
            return PrivateAccess.allocator(type);
        }
    };

    private ObjectFields() {}

    /** Returns all instance fields of a class, including inherited and synthetic fields. */
    public static List<Field> of(Class<?> type) {
        return BY_CLASS.get(type);
    }

    /** Returns the non-null values of an object's fields whose declared type passes the test {@code declaredAs}. */
    public static Stream<Object> values(Object instance, Predicate<Class<?>> declaredAs) {
        return of(instance.getClass()).stream()
                .filter(it -> declaredAs.test(it.getType()))
                .flatMap(it -> Stream.ofNullable(read(it, instance)));
    }

    /**
     * Returns the value of an object's field.
     *
     * @param field a field that {@link #of} returned, and so has been made accessible
     */
    public static @Nullable Object read(Field field, @Nullable Object instance) {
        try {
            return field.get(instance);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Sets a field of an object, even if it is final. The object must be one that the debugger has just created. */
    public static void write(Field field, Object instance, @Nullable Object value) {
        try {
            PrivateAccess.open(field).set(instance, value);
        } catch (IllegalAccessException ofARecord) {
            PrivateAccess.writeUnchecked(field, instance, value);
        }
    }

    /** Returns a new object of a class, without running a constructor. */
    public static Object allocate(Class<?> type) {
        try {
            return ALLOCATORS.get(type).invoke();
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new IllegalStateException("this JVM cannot make an object without its constructor", e);
        }
    }
}
