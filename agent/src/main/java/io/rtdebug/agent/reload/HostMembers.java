package io.rtdebug.agent.reload;

import io.rtdebug.console.model.PrivateAccess;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Finds the members that a class may use, for code that has been moved out of it. */
final class HostMembers {
    private final Class<?> host;

    HostMembers(Class<?> host) {
        this.host = host;
    }

    /** The member of a field or method instruction. */
    static Handle usedBy(AbstractInsnNode instruction) {
        if (instruction instanceof FieldInsnNode field) {
            int tag =
                    switch (field.getOpcode()) {
                        case Opcodes.GETFIELD -> Opcodes.H_GETFIELD;
                        case Opcodes.GETSTATIC -> Opcodes.H_GETSTATIC;
                        case Opcodes.PUTFIELD -> Opcodes.H_PUTFIELD;
                        default -> Opcodes.H_PUTSTATIC;
                    };
            return new Handle(tag, field.owner, field.name, field.desc, false);
        }
        MethodInsnNode call = (MethodInsnNode) instruction;
        int tag =
                switch (call.getOpcode()) {
                    case Opcodes.INVOKESTATIC -> Opcodes.H_INVOKESTATIC;
                    case Opcodes.INVOKESPECIAL ->
                        call.name.equals("<init>") ? Opcodes.H_NEWINVOKESPECIAL : Opcodes.H_INVOKESPECIAL;
                    default -> Opcodes.H_INVOKEVIRTUAL;
                };
        return new Handle(tag, call.owner, call.name, call.desc, call.itf);
    }

    /** Whether being in the host's package may not be enough to use it. */
    boolean isGuarded(Handle member) {
        if (member.getTag() == Opcodes.H_INVOKESPECIAL) {
            return true;
        }
        return !member.getOwner().startsWith("[")
                && Stream.<Class<?>>iterate(owner(member), Objects::nonNull, Class::getSuperclass)
                        .flatMap(type -> declared(type, member))
                        .limit(1)
                        .anyMatch(
                                it -> Modifier.isPrivate(it.getModifiers()) || Modifier.isProtected(it.getModifiers()));
    }

    private static Stream<? extends Member> declared(Class<?> type, Handle member) {
        if (member.getTag() <= Opcodes.H_PUTSTATIC) {
            return Arrays.stream(type.getDeclaredFields())
                    .filter(it -> it.getName().equals(member.getName()));
        }
        if (member.getTag() == Opcodes.H_NEWINVOKESPECIAL) {
            return Arrays.stream(type.getDeclaredConstructors())
                    .filter(it -> Type.getConstructorDescriptor(it).equals(member.getDesc()));
        }
        return Arrays.stream(type.getDeclaredMethods())
                .filter(it -> it.getName().equals(member.getName())
                        && Type.getMethodDescriptor(it).equals(member.getDesc()));
    }

    MethodHandle find(Handle member) {
        MethodHandles.Lookup lookup = PrivateAccess.lookup();
        Class<?> owner = owner(member);
        String name = member.getName();
        MethodType type = type(member.getTag() <= Opcodes.H_PUTSTATIC ? "()" + member.getDesc() : member.getDesc());
        try {
            MethodHandle found =
                    switch (member.getTag()) {
                        case Opcodes.H_GETFIELD -> lookup.findGetter(owner, name, type.returnType());
                        case Opcodes.H_GETSTATIC -> lookup.findStaticGetter(owner, name, type.returnType());
                        case Opcodes.H_PUTFIELD -> lookup.findSetter(owner, name, type.returnType());
                        case Opcodes.H_PUTSTATIC -> lookup.findStaticSetter(owner, name, type.returnType());
                        case Opcodes.H_INVOKESTATIC -> lookup.findStatic(owner, name, type);
                        case Opcodes.H_INVOKESPECIAL -> lookup.findSpecial(owner, name, type, host);
                        case Opcodes.H_NEWINVOKESPECIAL -> lookup.findConstructor(owner, type);
                        default -> lookup.findVirtual(owner, name, type);
                    };
            return found.asFixedArity();
        } catch (ReflectiveOperationException e) {
            throw Reloader.cannotTake(host.getName(), "adds a lambda that uses " + owner.getName() + "." + name);
        }
    }

    private Class<?> owner(Handle member) {
        return type("()L" + member.getOwner() + ";").returnType();
    }

    private MethodType type(String descriptor) {
        try {
            return MethodType.fromMethodDescriptorString(descriptor, host.getClassLoader());
        } catch (TypeNotPresentException missing) {
            throw Reloader.cannotTake(host.getName(), "adds the class " + missing.typeName());
        }
    }
}
