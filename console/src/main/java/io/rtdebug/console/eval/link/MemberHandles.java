package io.rtdebug.console.eval.link;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.reload.EditedMembers;
import io.rtdebug.console.reload.Edits;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Finds method handles for any member of any class, ignoring access checks. Classes are given by logical name: the
 * internal name by which the compiler knows the class, which may differ from the JVM's name if the class was compiled
 * at the console.
 */
final class MemberHandles {
    private final SnippetPlacement home;

    MemberHandles(SnippetPlacement home) {
        this.home = home;
    }

    Class<?> type(Type type) throws ClassNotFoundException {
        return switch (type.getSort()) {
            case Type.ARRAY ->
                type(Type.getType(type.getDescriptor().substring(1))).arrayType();
            case Type.OBJECT -> home.load(type.getInternalName());
            default ->
                MethodType.fromMethodDescriptorString("()" + type.getDescriptor(), null)
                        .returnType();
        };
    }

    MethodType methodType(String descriptor) throws ClassNotFoundException {
        List<Class<?>> parameters = new ArrayList<>();
        for (Type parameter : Type.getArgumentTypes(descriptor)) {
            parameters.add(type(parameter));
        }
        return MethodType.methodType(type(Type.getReturnType(descriptor)), parameters);
    }

    /**
     * Returns the method handle for a field access, method call or constructor call.
     *
     * @param self for an {@code invokespecial} call, the class on whose behalf {@code super} is called
     */
    MethodHandle find(Handle member, @Nullable String self) throws ReflectiveOperationException {
        Class<?> owner = type(Type.getObjectType(member.getOwner()));
        String name = member.getName();
        boolean isField = member.getTag() <= Opcodes.H_PUTSTATIC;
        if (Edits.hasEditedHierarchy(owner)
                && (!owner.getName().contains(Classes.SNIPPET_MARK) || isInherited(owner, name))) {
            return EditedMembers.find(
                    member.getTag(), owner, name, methodType((isField ? "()" : "") + member.getDesc()));
        }

        MethodHandles.Lookup lookup = PrivateAccess.lookup();
        if (isField) {
            Class<?> type = erasedField(owner, name, type(Type.getType(member.getDesc())));
            return switch (member.getTag()) {
                case Opcodes.H_GETFIELD -> lookup.findGetter(owner, name, type);
                case Opcodes.H_GETSTATIC -> lookup.findStaticGetter(owner, name, type);
                case Opcodes.H_PUTFIELD -> lookup.findSetter(owner, name, type);
                default -> staticSetter(owner, name, type);
            };
        }
        MethodType type = erasedMethod(owner, name, methodType(member.getDesc()));
        MethodHandle handle =
                switch (member.getTag()) {
                    case Opcodes.H_NEWINVOKESPECIAL -> lookup.findConstructor(owner, type);
                    case Opcodes.H_INVOKESTATIC -> lookup.findStatic(owner, name, type);
                    case Opcodes.H_INVOKESPECIAL ->
                        lookup.findSpecial(owner, name, type, self == null ? owner : home.load(self));
                    default -> lookup.findVirtual(owner, name, type);
                };
        return handle.asFixedArity();
    }

    /**
     * Returns a setter for a static field. The compiler lets typed code assign a final field while the frame is in the
     * static initialiser, but the JDK gives no setter handle even then, so {@link #setFinal} is used for such a field.
     */
    private static MethodHandle staticSetter(Class<?> owner, String name, Class<?> type)
            throws ReflectiveOperationException {
        for (Field field : PrivateAccess.fields(owner)) {
            if (field.getName().equals(name) && Modifier.isFinal(field.getModifiers())) {
                return helper(MemberHandles.class, "setFinal", void.class, Field.class, Object.class)
                        .bindTo(field)
                        .asType(MethodType.methodType(void.class, type));
            }
        }
        return PrivateAccess.lookup().findStaticSetter(owner, name, type);
    }

    static void setFinal(Field field, @Nullable Object value) throws Throwable {
        if (PrivateAccess.isInitialised(field.getDeclaringClass())) {
            throw new Refusal(field.getName() + " is final, and its class has been initialised since this was typed");
        }
        PrivateAccess.writeStatic(field, value);
    }

    // Returns the class and its superclasses, stopping before the first one that was not compiled at the console. In
    // the members of these classes, each inaccessible type was replaced by a superclass, so a member's real descriptor
    // may differ from the one that the compiler used.
    private static Stream<Class<?>> consoleClasses(Class<?> owner) {
        return Stream.<Class<?>>iterate(
                owner, it -> it != null && it.getName().contains(Classes.SNIPPET_MARK), Class::getSuperclass);
    }

    private static boolean isInherited(Class<?> owner, String name) {
        return !name.equals("<init>")
                && consoleClasses(owner)
                        .flatMap(it -> Stream.<Member>concat(
                                PrivateAccess.fields(it).stream(), Arrays.stream(it.getDeclaredMethods())))
                        .noneMatch(it -> it.getName().equals(name));
    }

    private static Class<?> erasedField(Class<?> owner, String name, Class<?> type) {
        return consoleClasses(owner)
                .flatMap(it -> PrivateAccess.fields(it).stream())
                .filter(it -> it.getName().equals(name))
                .<Class<?>>map(Field::getType)
                .findFirst()
                .orElse(type);
    }

    private static MethodType erasedMethod(Class<?> owner, String name, MethodType wanted) {
        Stream<MethodType> declared = consoleClasses(owner)
                .flatMap(type -> name.equals("<init>")
                        ? Arrays.stream(type.getDeclaredConstructors())
                                .filter(it -> type == owner)
                                .map(it -> MethodType.methodType(void.class, it.getParameterTypes()))
                        : Arrays.stream(type.getDeclaredMethods())
                                .filter(it -> it.getName().equals(name))
                                .map(it -> MethodType.methodType(it.getReturnType(), it.getParameterTypes())));
        return declared.filter(it -> erasesTo(wanted, it))
                .reduce((a, b) -> erasesTo(b, a) ? b : a)
                .orElse(wanted);
    }

    private static boolean erasesTo(MethodType exact, MethodType erased) {
        return exact.parameterCount() == erased.parameterCount()
                && erased.returnType().isAssignableFrom(exact.returnType())
                && IntStream.range(0, exact.parameterCount())
                        .allMatch(i -> erased.parameterType(i).isAssignableFrom(exact.parameterType(i)));
    }

    static MethodHandle helper(Class<?> owner, String name, Class<?> result, Class<?>... parameters) {
        try {
            return PrivateAccess.lookup().findStatic(owner, name, MethodType.methodType(result, parameters));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    static MethodHandle bound(Object receiver, String name, Class<?> result, Class<?>... parameters)
            throws ReflectiveOperationException {
        return PrivateAccess.lookup().bind(receiver, name, MethodType.methodType(result, parameters));
    }
}
