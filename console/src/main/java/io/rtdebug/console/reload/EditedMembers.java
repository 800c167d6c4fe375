package io.rtdebug.console.reload;

import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** Handles that do what an instruction would do in a JVM started on the newest source, whatever the member's access. */
public final class EditedMembers {
    /** A tag beside ASM's: runs a constructor on an object that exists, as {@code super(...)} does. */
    public static final int H_INITIALISE = 10;

    /** Another: what a forwarder in the owner does. */
    public static final int H_FORWARD = 11;

    /** {@code LambdaForm}'s number for a special call. */
    private static final int INVOKE_SPECIAL = 2;

    private EditedMembers() {}

    /** @param type a method's, without the receiver; for a field, that of a getter with no parameters */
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

    /** Null if the method has no home in a companion. */
    static @Nullable MethodHandle atHome(Class<?> host, String name, MethodType type, boolean isStatic)
            throws ReflectiveOperationException {
        EditedClass edited = Edits.of(host);
        if (edited == null) {
            return null;
        }

        EditedClass.Home home = edited.homes().get(EditedClass.key(name, type.descriptorString(), isStatic));
        int access = EditedClass.access(edited.source(), name, type.descriptorString());
        // One that has been dropped keeps the lock if it ever had one.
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

    // The JDK has no public way to run a constructor on an object that exists, but the second half of a constructor's
    // handle does just that. This makes a handle of that half.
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
