package io.rtdebug.console.eval.link;

import java.lang.invoke.MethodHandles;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.MultiANewArrayInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * Rewrites the bytecode of Java typed at the console, so that this code can use members and classes that it normally
 * has no access to. Each instruction that the JVM would refuse is replaced with an {@code invokedynamic} that has the
 * same effect.
 */
final class AccessRewriter {
    private static final String OBJECT = "Ljava/lang/Object;";

    private final SnippetPlacement home;
    private final MemberHandles members;
    private final MemberLinker targets;
    private final HostClass host;
    private final Remapper realNames;

    AccessRewriter(SnippetPlacement home, MemberLinker targets, HostClass host, Remapper realNames) {
        this.home = home;
        this.members = new MemberHandles(home);
        this.targets = targets;
        this.host = host;
        this.realNames = realNames;
    }

    /**
     * Rewrites the instructions of one method in place.
     *
     * @param self for a method that was compiled as a member of one of the program's classes and then made static, the
     *     type of its original {@code this}; null for a method of a class that the input declares
     */
    void rewrite(MethodNode method, @Nullable String self) {
        Deque<TypeInsnNode> unbuilt = new ArrayDeque<>();
        for (AbstractInsnNode instruction : method.instructions.toArray()) {
            if (instruction.getOpcode() == Opcodes.NEW) {
                unbuilt.push((TypeInsnNode) instruction);
            } else if (instruction instanceof MethodInsnNode call && call.name.equals("<init>")) {
                if (!unbuilt.isEmpty()) {
                    rewriteNew(method, unbuilt.pop(), call);
                } else {
                    rewriteSuperConstructorCall(method, call);
                }
            } else {
                AbstractInsnNode replacement = replacement(instruction, self);
                if (replacement != null) {
                    method.instructions.set(instruction, replacement);
                }
            }
        }
    }

    private @Nullable AbstractInsnNode replacement(AbstractInsnNode instruction, @Nullable String self) {
        if (instruction instanceof MethodInsnNode call) {
            return call.getOpcode() == Opcodes.INVOKESPECIAL && self == null ? null : call(call, self);
        }
        if (instruction instanceof FieldInsnNode field) {
            return field(field);
        }
        if (instruction instanceof InvokeDynamicInsnNode dynamic) {
            return dynamic(dynamic);
        }
        if (instruction instanceof TypeInsnNode typed) {
            return home.isAccessible(typed.desc)
                    ? null
                    : forType(typed.getOpcode(), Type.getObjectType(typed.desc), members);
        }
        if (instruction instanceof LdcInsnNode constant
                && constant.cst instanceof Type type
                && !home.isAccessible(type)) {
            return forType(Opcodes.LDC, type, members);
        }
        if (instruction instanceof MultiANewArrayInsnNode array && !home.isAccessible(Type.getType(array.desc))) {
            return host.call(
                    "(" + "I".repeat(array.dims) + ")" + array.desc,
                    arrayMaker(Type.getType(array.desc.substring(array.dims)), array.dims, members));
        }
        return null;
    }

    private @Nullable AbstractInsnNode call(MethodInsnNode call, @Nullable String self) {
        int tag =
                switch (call.getOpcode()) {
                    case Opcodes.INVOKESTATIC -> Opcodes.H_INVOKESTATIC;
                    case Opcodes.INVOKESPECIAL -> Opcodes.H_INVOKESPECIAL;
                    default -> call.itf ? Opcodes.H_INVOKEINTERFACE : Opcodes.H_INVOKEVIRTUAL;
                };
        Handle target = new Handle(tag, call.owner, call.name, call.desc, call.itf);
        Linkage linkage =
                tag == Opcodes.H_INVOKESPECIAL && self != null ? targets.special(target, self) : targets.of(target);
        String receiver =
                tag == Opcodes.H_INVOKESTATIC ? "" : "L" + (tag == Opcodes.H_INVOKESPECIAL ? self : call.owner) + ";";
        return linkage == null ? null : host.call("(" + receiver + call.desc.substring(1), linkage);
    }

    private @Nullable AbstractInsnNode field(FieldInsnNode field) {
        boolean reads = field.getOpcode() == Opcodes.GETFIELD || field.getOpcode() == Opcodes.GETSTATIC;
        boolean isStatic = field.getOpcode() == Opcodes.GETSTATIC || field.getOpcode() == Opcodes.PUTSTATIC;
        int tag = reads
                ? (isStatic ? Opcodes.H_GETSTATIC : Opcodes.H_GETFIELD)
                : (isStatic ? Opcodes.H_PUTSTATIC : Opcodes.H_PUTFIELD);
        Linkage linkage = targets.of(new Handle(tag, field.owner, field.name, field.desc, false));
        String receiver = isStatic ? "" : "L" + field.owner + ";";
        return linkage == null
                ? null
                : host.call(reads ? "(" + receiver + ")" + field.desc : "(" + receiver + field.desc + ")V", linkage);
    }

    private AbstractInsnNode forType(int opcode, Type type, MemberHandles classes) {
        return switch (opcode) {
            case Opcodes.ANEWARRAY -> host.call("(I)[" + type.getDescriptor(), arrayMaker(type, 1, classes));
            case Opcodes.CHECKCAST ->
                host.call(
                        "(" + OBJECT + ")" + type.getDescriptor(),
                        (caller, site) -> MethodHandles.identity(classes.type(type)));
            case Opcodes.INSTANCEOF ->
                host.call(
                        "(" + OBJECT + ")Z",
                        (caller, site) ->
                                MemberHandles.bound(classes.type(type), "isInstance", boolean.class, Object.class));
            default ->
                host.call(
                        "()Ljava/lang/Class;",
                        (caller, site) -> MethodHandles.constant(Class.class, classes.type(type)));
        };
    }

    private static Linkage arrayMaker(Type element, int dimensions, MemberHandles classes) {
        return (caller, site) -> MemberHandles.helper(
                        java.lang.reflect.Array.class, "newInstance", Object.class, Class.class, int[].class)
                .asFixedArity()
                .bindTo(classes.type(element))
                .asCollector(int[].class, dimensions);
    }

    private @Nullable AbstractInsnNode dynamic(InvokeDynamicInsnNode site) {
        boolean typesAreAccessible = home.isAccessible(Type.getType(site.desc))
                && Arrays.stream(site.bsmArgs)
                        .allMatch(it -> it instanceof Type type
                                ? home.isAccessible(type)
                                : !BootstrapSubstitutes.namesAnEnumConstant(it));
        if (site.bsm.getOwner().equals("java/lang/runtime/SwitchBootstraps")) {
            return typesAreAccessible
                    ? null
                    : host.call(site.desc, BootstrapSubstitutes.patternSwitch(site, members, realNames));
        }
        if (!site.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory")) {
            return null;
        }
        Handle body = (Handle) site.bsmArgs[1];
        Linkage linkage = targets.of(body);
        if (linkage == null && typesAreAccessible) {
            return null;
        }
        MemberHandles classes = members;
        boolean interfaceIsAccessible =
                home.isAccessible(Type.getReturnType(site.desc)) && home.isAccessible((Type) site.bsmArgs[0]);
        return host.call(
                site.desc,
                BootstrapSubstitutes.lambda(
                        site,
                        linkage != null ? linkage : (caller, type) -> classes.find(body, null),
                        members,
                        interfaceIsAccessible));
    }

    // A super(...) call cannot become an invokedynamic. So if the superclass is a local class that captures variables,
    // this method inserts code that pushes the captured values before the call, as extra arguments.
    private void rewriteSuperConstructorCall(MethodNode method, MethodInsnNode call) {
        MemberLinker.Constructor real = targets.superConstructor(call.owner, call.desc);
        if (real != null) {
            Type[] parameters = Type.getArgumentTypes(real.descriptor());
            int next = Type.getArgumentCount(call.desc);
            for (Linkage capture : real.captures()) {
                method.instructions.insertBefore(call, host.call("()" + parameters[next++].getDescriptor(), capture));
            }
            call.desc = real.descriptor();
        }
    }

    // Replaces "NEW, DUP, arguments, <init>" with "null, DUP, arguments, invokedynamic". The invokedynamic creates the
    // object, and the nulls beneath the object on the stack are then dropped.
    private void rewriteNew(MethodNode method, TypeInsnNode allocation, MethodInsnNode call) {
        Linkage linkage = targets.of(new Handle(Opcodes.H_NEWINVOKESPECIAL, call.owner, call.name, call.desc, false));
        if (linkage == null) {
            return;
        }
        InsnList made = new InsnList();
        made.add(host.call(call.desc.substring(0, call.desc.length() - 1) + "L" + call.owner + ";", linkage));
        int[] tidy = allocation.getNext().getOpcode() == Opcodes.DUP
                ? new int[] {Opcodes.SWAP, Opcodes.POP, Opcodes.SWAP, Opcodes.POP}
                : new int[] {Opcodes.POP, Opcodes.POP};
        Arrays.stream(tidy).forEach(opcode -> made.add(new InsnNode(opcode)));
        method.instructions.insert(call, made);
        method.instructions.remove(call);
        for (AbstractInsnNode before = allocation.getPrevious();
                before != null && before.getOpcode() < 0;
                before = before.getPrevious()) {
            forgetUninitialised(method, before);
        }
        method.instructions.set(allocation, new InsnNode(Opcodes.ACONST_NULL));
    }

    private static void forgetUninitialised(MethodNode method, AbstractInsnNode label) {
        for (AbstractInsnNode next : method.instructions) {
            if (next instanceof FrameNode frame) {
                Stream.of(frame.local, frame.stack)
                        .filter(Objects::nonNull)
                        .forEach(types -> types.replaceAll(it -> it == label ? Opcodes.NULL : it));
            }
        }
    }
}
