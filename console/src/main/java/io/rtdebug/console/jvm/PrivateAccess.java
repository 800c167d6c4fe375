package io.rtdebug.console.jvm;

import io.rtdebug.console.error.Refusal;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;

/** Reaches any member of any class without opening a module to the application. */
public final class PrivateAccess {
    private static final MethodHandles.Lookup TRUSTED = trusted();

    private PrivateAccess() {}

    /**
     * Returns the JDK's trusted lookup, which passes every access check. {@code lookup().in(type)} has full privileges
     * in that type.
     */
    public static MethodHandles.Lookup lookup() {
        return TRUSTED;
    }

    /** Returns the fields that a class declares, or an empty list if the type of any field cannot be loaded. */
    public static List<Field> fields(Class<?> type) {
        try {
            return List.of(type.getDeclaredFields());
        } catch (LinkageError missing) {
            return List.of();
        }
    }

    /** Returns a field's value. Reading a static field initialises its class. */
    public static @Nullable Object read(Field field, @Nullable Object instance) {
        try {
            MethodHandle getter = TRUSTED.unreflectGetter(field);
            return Modifier.isStatic(field.getModifiers()) ? getter.invoke() : getter.invoke(instance);
        } catch (Throwable e) {
            throw new Refusal("cannot read " + field + ": " + e);
        }
    }

    /** Sets a field, which must not be final. */
    public static void write(Field field, @Nullable Object instance, @Nullable Object value) {
        try {
            MethodHandle setter = TRUSTED.unreflectSetter(field);
            (Modifier.isStatic(field.getModifiers()) ? setter : setter.bindTo(instance)).invoke(value);
        } catch (Throwable e) {
            throw new Refusal("cannot write " + field + ": " + e);
        }
    }

    /**
     * Makes a field accessible like {@code setAccessible(true)}, even if the package of the field's class is not open
     * to reflection.
     */
    @SuppressWarnings("deprecation") // Unlike canAccess, isAccessible reads just the flag that is set here.
    public static Field open(Field field) {
        try {
            if (!field.isAccessible()) {
                TRUSTED.findSetter(java.lang.reflect.AccessibleObject.class, "override", boolean.class)
                        .invoke(field, true);
            }
            return field;

        } catch (Throwable e) {
            throw new IllegalStateException("this JVM cannot open " + field, e);
        }
    }

    /**
     * Sets a static field even if it is final. Code that the JIT has compiled since the field's class was initialised
     * may not see the new value.
     */
    public static void writeStatic(Field field, @Nullable Object value) throws Throwable {
        Object base = TRUSTED.bind(unsafe(), "staticFieldBase", MethodType.methodType(Object.class, Field.class))
                .invoke(field);
        put(field, base, askUnsafe("staticFieldOffset", Field.class, field), value);
    }

    /** Sets a field of an object even if reflection refuses, as it does for a record. */
    static void writeUnchecked(Field field, Object instance, @Nullable Object value) {
        try {
            put(
                    field,
                    field.getDeclaringClass().cast(instance),
                    askUnsafe("objectFieldOffset", Field.class, field),
                    value);
        } catch (Throwable e) {
            throw new Refusal("cannot write " + field + ": " + e);
        }
    }

    private static void put(Field field, Object base, long offset, @Nullable Object value) throws Throwable {
        Class<?> type = field.getType().isPrimitive() ? field.getType() : Object.class;
        String kind = type.isPrimitive()
                ? Character.toUpperCase(type.getName().charAt(0))
                        + type.getName().substring(1)
                : "Reference";
        TRUSTED.bind(unsafe(), "put" + kind, MethodType.methodType(void.class, Object.class, long.class, type))
                .invoke(base, offset, value);
    }

    /** Calls a method of the JDK's {@code Unsafe} that takes one argument and returns an offset or a size. */
    public static <T> long askUnsafe(String method, Class<T> type, T argument) {
        try {
            Object unsafe = unsafe();
            return ((Number) TRUSTED.unreflect(unsafe.getClass().getMethod(method, type))
                            .invoke(unsafe, argument))
                    .longValue();
        } catch (Throwable e) {
            throw new IllegalStateException("this JVM has no Unsafe." + method, e);
        }
    }

    /** Returns the class, the name and the descriptor of each method that a class's constant pool refers to. */
    public static List<List<String>> methodsUsedBy(Class<?> type) {
        try {
            Object pool = TRUSTED.unreflect(Class.class.getDeclaredMethod("getConstantPool"))
                    .invoke(type);
            MethodHandle tag = TRUSTED.unreflect(pool.getClass().getMethod("getTagAt", int.class));
            MethodHandle member = TRUSTED.unreflect(pool.getClass().getMethod("getMemberRefInfoAt", int.class));
            int size = (int) TRUSTED.bind(pool, "getSize", MethodType.methodType(int.class))
                    .invoke();
            List<List<String>> methods = new ArrayList<>();
            for (int index = 1; index < size; index++) {
                if (tag.invoke(pool, index).toString().endsWith("METHODREF")) {
                    methods.add(List.of((String[]) member.invoke(pool, index)));
                }
            }
            return methods;
        } catch (Throwable unreadable) {
            return List.of();
        }
    }

    /** Returns a method handle that allocates an object of a class without running a constructor. */
    public static MethodHandle allocator(Class<?> type) {
        try {
            return TRUSTED.bind(unsafe(), "allocateInstance", MethodType.methodType(Object.class, Class.class))
                    .bindTo(type)
                    .asType(MethodType.methodType(type));
        } catch (Throwable e) {
            throw new IllegalStateException("this JVM cannot make an object without its constructor", e);
        }
    }

    private static Object unsafe() throws Throwable {
        Class<?> unsafe = Class.forName("jdk.internal.misc.Unsafe");
        return TRUSTED.findStatic(unsafe, "getUnsafe", MethodType.methodType(unsafe))
                .invoke();
    }

    /** Defines a class in the same class loader and package as {@code neighbour}. */
    public static Class<?> define(Class<?> neighbour, byte[] bytes) throws IllegalAccessException {
        return TRUSTED.in(neighbour).defineClass(bytes);
    }

    /** Defines a class in the given class loader. The class may be in any package. */
    public static Class<?> define(ClassLoader loader, @Nullable ProtectionDomain domain, byte[] bytes)
            throws ReflectiveOperationException {
        MethodHandle define = TRUSTED.findVirtual(
                ClassLoader.class,
                "defineClass",
                MethodType.methodType(
                        Class.class, String.class, byte[].class, int.class, int.class, ProtectionDomain.class));
        try {
            return (Class<?>) define.invoke(
                    loader, new ClassReader(bytes).getClassName().replace('/', '.'), bytes, 0, bytes.length, domain);
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    public static boolean isInitialised(Class<?> type) {
        try {
            return !(boolean)
                    TRUSTED.bind(unsafe(), "shouldBeInitialized", MethodType.methodType(boolean.class, Class.class))
                            .invoke(type);
        } catch (Throwable e) {
            throw new IllegalStateException("this JVM cannot tell whether a class is initialised", e);
        }
    }

    // This reflection is allowed because the agent opens java.lang.invoke to the debugger's own class loader, and to no
    // other.
    private static MethodHandles.Lookup trusted() {
        try {
            Field field = MethodHandles.Lookup.class.getDeclaredField("IMPL_LOOKUP");
            field.setAccessible(true);
            return (MethodHandles.Lookup) field.get(null);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("this JVM has no trusted method handle lookup", e);
        }
    }
}
