package io.rtdebug.console.reload;

import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Makes method handles that do what a field access or call would do in a JVM started from the newest source, whatever
 * the member's access modifiers. If a reload (hot swap) cannot put the code of a method or constructor into the loaded
 * class, the code goes into a <i>companion</i>, a helper class beside the original. The companion's method that holds
 * the code is called the member's <i>home</i>.
 */
public final class EditedMembers {
    /**
     * A tag for {@link #find}, in addition to ASM's {@code H_} tags. It asks for a handle that runs a constructor on an
     * existing object, as {@code super(...)} does.
     */
    public static final int H_INITIALISE = 10;

    /**
     * A tag for {@link #find}, in addition to ASM's {@code H_} tags. It asks for the handle that a forwarder calls. A
     * forwarder is a method of the owner class whose body only passes the call on to the code that the newest source
     * selects.
     */
    public static final int H_FORWARD = 11;

    /** The number by which the JDK's {@code LambdaForm} code identifies an {@code invokespecial} call. */
    private static final int INVOKE_SPECIAL = 2;

    private EditedMembers() {}

    /**
     * Returns a handle that uses the member in the way that {@code tag} says. The tag is one of ASM's {@code H_}
     * constants, such as {@code H_GETFIELD}, or one of the two in this class.
     *
     * @param type a method's type, without the receiver; for a field, the type of a getter with no parameters
     */
    public static MethodHandle find(int tag, Class<?> owner, String name, MethodType type)
            throws ReflectiveOperationException {
        if (tag <= Opcodes.H_PUTSTATIC) {
            return EditedFields.accessor(tag, owner, name, type.returnType());
        }
        return switch (tag) {
            case Opcodes.H_NEWINVOKESPECIAL -> constructor(owner, type);
            case H_INITIALISE -> initialiser(owner, type);
            case Opcodes.H_INVOKESTATIC -> new Dispatch(name, type, true).exact(owner);
            case Opcodes.H_INVOKESPECIAL -> new Dispatch(name, type, false).exact(owner);
            case H_FORWARD -> new Dispatch(name, type, false).forwarded(owner);
            default -> new Dispatch(name, type, false).virtual(owner);
        };
    }

    /** Returns a handle for a method's code in a companion, or null if the method has no home in a companion. */
    static @Nullable MethodHandle atHome(Class<?> host, String name, MethodType type, boolean isStatic)
            throws ReflectiveOperationException {
        EditedClass edited = Edits.of(host);
        if (edited == null) {
            return null;
        }

        EditedClass.Home home = edited.homes().get(EditedClass.key(name, type.descriptorString(), isStatic));
        int access = EditedClass.access(edited.source(), name, type.descriptorString());
        // For a synchronized method, use the companion's helper that takes the lock and then calls the method. Do the
        // same for a method that has been removed from the source, if it ever had such a helper.
        if (home != null && (access == EditedClass.ABSENT || Modifier.isSynchronized(access))) {
            home = edited.homes()
                    .getOrDefault(EditedClass.key(Edits.UNDER_LOCK + home.name(), home.descriptor(), true), home);
        }
        return home == null
                ? null
                : home.find(host.getClassLoader(), isStatic ? type : type.insertParameterTypes(0, host));
    }

    private static MethodHandle constructor(Class<?> owner, MethodType type) throws ReflectiveOperationException {
        MethodHandle body = atHome(owner, "<init>", type, false);
        if (body == null) {
            return PrivateAccess.lookup().findConstructor(owner, type).asFixedArity();
        }
        MethodHandle givesItBack = MethodHandles.dropArguments(MethodHandles.identity(owner), 1, type.parameterList());
        return MethodHandles.foldArguments(
                MethodHandles.foldArguments(givesItBack, body), PrivateAccess.allocator(owner));
    }

    // The JDK has no public way to run a constructor on an existing object. But a constructor's method handle first
    // allocates the object and then runs the constructor on it, so this method builds a handle for that second step
    // alone.
    private static MethodHandle initialiser(Class<?> owner, MethodType type) throws ReflectiveOperationException {
        MethodHandle body = atHome(owner, "<init>", type, false);
        if (body != null) {
            return body;
        }

        MethodHandles.Lookup lookup = PrivateAccess.lookup();
        MethodHandle whole = lookup.findConstructor(owner, type).asFixedArity();
        Class<?> direct = Class.forName("java.lang.invoke.DirectMethodHandle");
        Class<?> forms = Class.forName("java.lang.invoke.LambdaForm");
        Class<?> members = Class.forName("java.lang.invoke.MemberName");
        MethodType withObject = type.insertParameterTypes(0, owner);
        try {
            Object member =
                    lookup.findGetter(whole.getClass(), "initMethod", members).invoke(whole);
            Object form = lookup.findStatic(
                            direct, "preparedLambdaForm", MethodType.methodType(forms, MethodType.class, int.class))
                    .invoke(
                            (MethodType) virtual(MethodType.class, "basicType", MethodType.class)
                                    .invoke(withObject),
                            INVOKE_SPECIAL);
            return (MethodHandle) lookup.findConstructor(
                            direct, MethodType.methodType(void.class, MethodType.class, forms, members, boolean.class))
                    .invoke(withObject, form, member, false);
        } catch (Throwable e) {
            throw new ReflectiveOperationException(
                    "this JVM cannot run a constructor of " + owner.getName() + " from another class: " + e, e);
        }
    }

    static MethodHandle virtual(Class<?> owner, String name, Class<?> result, Class<?>... parameters) {
        try {
            return PrivateAccess.lookup().findVirtual(owner, name, MethodType.methodType(result, parameters));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
