package io.rtdebug.agent.reload;

import io.rtdebug.console.model.PrivateAccess;
import java.lang.invoke.MethodHandle;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * A new class beside a reloaded one, for the lambdas that an edit adds, since the JVM lets no class gain a method. Nor
 * can it join the nest, so it reaches what is private or protected through method handles.
 */
final class CompanionClass {
    private static final String HANDLES = "handles";
    private static final String HANDLES_TYPE = Type.getDescriptor(MethodHandle[].class);

    private final Class<?> host;
    private final HostMembers members;
    private final ClassNode node = new ClassNode();
    private final List<MethodHandle> handles = new ArrayList<>();

    CompanionClass(Class<?> host, String name) {
        this.host = host;
        this.members = new HostMembers(host);
        node.name = name;
    }

    boolean isEmpty() {
        return node.methods.isEmpty();
    }

    /** Takes lambdas out of the host's new code, as static methods. */
    void adopt(ClassNode fresh, Collection<MethodNode> lambdas) {
        int access = Opcodes.ACC_FINAL | Opcodes.ACC_SUPER | Opcodes.ACC_SYNTHETIC;
        node.visit(fresh.version, access, node.name, null, "java/lang/Object", null);
        node.sourceFile = fresh.sourceFile;
        node.visitField(Opcodes.ACC_STATIC | Opcodes.ACC_SYNTHETIC, HANDLES, HANDLES_TYPE, null, null);
        Map<String, Handle> moved = new HashMap<>();
        for (MethodNode lambda : lambdas) {
            String key = fresh.name + "." + lambda.name + lambda.desc;
            makeStatic(lambda);
            moved.put(key, new Handle(Opcodes.H_INVOKESTATIC, node.name, lambda.name, lambda.desc, false));
        }
        fresh.methods.forEach(method -> redirect(method, moved));
        fresh.methods.removeAll(lambdas);
        node.methods.addAll(lambdas);
    }

    private void makeStatic(MethodNode lambda) {
        if ((lambda.access & Opcodes.ACC_STATIC) == 0) {
            lambda.desc = "(" + Type.getDescriptor(host) + lambda.desc.substring(1);
            lambda.signature = null;
            lambda.parameters = null;
            lambda.visibleParameterAnnotations = null;
            lambda.invisibleParameterAnnotations = null;
            if (lambda.localVariables != null) {
                lambda.localVariables.stream().filter(it -> it.index == 0).forEach(it -> it.name = "$this");
            }
        }
        lambda.access = Opcodes.ACC_STATIC | Opcodes.ACC_SYNTHETIC;
    }

    private static void redirect(MethodNode method, Map<String, Handle> moved) {
        for (AbstractInsnNode instruction : method.instructions) {
            if (instruction instanceof InvokeDynamicInsnNode dynamic
                    && dynamic.bsmArgs.length > 1
                    && dynamic.bsmArgs[1] instanceof Handle body) {
                dynamic.bsmArgs[1] = moved.getOrDefault(body.getOwner() + "." + body.getName() + body.getDesc(), body);
            }
        }
    }

    /** @param oldNames what the lambdas that stay in the host are called there, by owner, new name and descriptor */
    void link(Map<String, String> oldNames) {
        for (MethodNode lambda : List.copyOf(node.methods)) {
            for (AbstractInsnNode instruction : lambda.instructions.toArray()) {
                if (instruction instanceof InvokeDynamicInsnNode dynamic) {
                    linkReference(dynamic, oldNames);
                } else if (instruction instanceof FieldInsnNode || instruction instanceof MethodInsnNode) {
                    linkUse(lambda.instructions, instruction);
                }
            }
        }
    }

    private void linkReference(InvokeDynamicInsnNode dynamic, Map<String, String> oldNames) {
        if (dynamic.bsmArgs.length > 1
                && dynamic.bsmArgs[1] instanceof Handle it
                && !it.getOwner().equals(node.name)) {
            String name = oldNames.getOrDefault(it.getOwner() + "." + it.getName() + it.getDesc(), it.getName());
            Handle target = new Handle(it.getTag(), it.getOwner(), name, it.getDesc(), it.isInterface());
            if (members.isGuarded(target)) {
                // What a static method captures must be of exactly its parameters' types.
                dynamic.bsmArgs[1] = accessor(target, Type.getArgumentTypes(dynamic.desc));
            }
        }
    }

    private void linkUse(InsnList code, AbstractInsnNode instruction) {
        Handle target = HostMembers.usedBy(instruction);
        if (target.getOwner().equals(node.name) || !members.isGuarded(target)) {
            return;
        }
        Handle accessor = accessor(target, new Type[0]);
        InsnList call = new InsnList();
        call.add(new MethodInsnNode(Opcodes.INVOKESTATIC, node.name, accessor.getName(), accessor.getDesc(), false));
        if (target.getTag() == Opcodes.H_NEWINVOKESPECIAL) {
            // The two references to the unbuilt object are dropped only now, so that the frames stay true.
            call.add(new InsnNode(Opcodes.DUP_X2));
            call.add(new InsnNode(Opcodes.POP));
            call.add(new InsnNode(Opcodes.POP2));
        }
        code.insert(instruction, call);
        code.remove(instruction);
    }

    // static R access$N(A a) { return (R) handles[N].invoke(a); }
    private Handle accessor(Handle target, Type[] leading) {
        MethodHandle handle = members.find(target);
        Type type = Type.getMethodType(handle.type().toMethodDescriptorString());
        Type[] parameters = type.getArgumentTypes();
        System.arraycopy(leading, 0, parameters, 0, leading.length);
        String descriptor = Type.getMethodDescriptor(type.getReturnType(), parameters);
        MethodNode method = new MethodNode(
                Opcodes.ACC_STATIC | Opcodes.ACC_SYNTHETIC, "access$" + handles.size(), descriptor, null, null);
        method.visitFieldInsn(Opcodes.GETSTATIC, node.name, HANDLES, HANDLES_TYPE);
        method.visitLdcInsn(handles.size());
        method.visitInsn(Opcodes.AALOAD);
        int slot = 0;
        for (Type parameter : parameters) {
            method.visitVarInsn(parameter.getOpcode(Opcodes.ILOAD), slot);
            slot += parameter.getSize();
        }
        method.visitMethodInsn(Opcodes.INVOKEVIRTUAL, "java/lang/invoke/MethodHandle", "invoke", descriptor, false);
        method.visitInsn(type.getReturnType().getOpcode(Opcodes.IRETURN));
        handles.add(handle);
        node.methods.add(method);
        return new Handle(Opcodes.H_INVOKESTATIC, node.name, method.name, descriptor, false);
    }

    void define() throws ReflectiveOperationException {
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        node.accept(writer);
        Class<?> defined = PrivateAccess.define(host, writer.toByteArray());
        // This verifies it too, while the reload can still be refused.
        Class.forName(defined.getName(), true, defined.getClassLoader());
        PrivateAccess.lookup()
                .findStaticVarHandle(defined, HANDLES, MethodHandle[].class)
                .set(handles.toArray(new MethodHandle[0]));
    }
}
