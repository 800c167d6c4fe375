package io.rtdebug.console.eval.link;

import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.invoke.CallSite;
import java.lang.invoke.ConstantCallSite;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Handle;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Adds run-time support to the host, the generated class that holds the methods of one console input. The support is a
 * bootstrap method for {@code invokedynamic}, and checks for cancellation. The host calls back into the console through
 * two static fields of JDK types, since the host's class loader cannot see the console's classes.
 */
final class HostClass {
    private static final String LINK =
            "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;I)Ljava/lang/invoke/CallSite;";
    private static final String HANDLE = "java/lang/invoke/MethodHandle";
    private static final String RUNNABLE = "java/lang/Runnable";
    private static final int PUBLIC_STATIC = Opcodes.ACC_PUBLIC | Opcodes.ACC_STATIC;
    private static final MethodHandle LINKER = MemberHandles.helper(
            HostClass.class,
            "link",
            CallSite.class,
            List.class,
            MethodHandles.Lookup.class,
            String.class,
            MethodType.class,
            int.class);

    private final String name;
    private final List<Linkage> linkages = new ArrayList<>();

    HostClass(String name) {
        this.name = name;
    }

    /** Returns an {@code invokedynamic} instruction with the given descriptor, whose target the linkage supplies. */
    InvokeDynamicInsnNode call(String descriptor, Linkage linkage) {
        linkages.add(linkage);
        return new InvokeDynamicInsnNode(
                "call",
                descriptor,
                new Handle(Opcodes.H_INVOKESTATIC, name, "$link", LINK, false),
                linkages.size() - 1);
    }

    /** Returns whether {@link #call} has created any instruction. */
    boolean hasLinkages() {
        return !linkages.isEmpty();
    }

    static CallSite link(List<Linkage> linkages, MethodHandles.Lookup caller, String unused, MethodType type, int index)
            throws Throwable {
        try {
            return new ConstantCallSite(linkages.get(index).link(caller, type).asType(type));
        } catch (ClassNotFoundException missing) {
            // Throw the error that ordinary compiled code would throw. The JVM would wrap a checked exception in a
            // BootstrapMethodError.
            throw new NoClassDefFoundError(missing.getMessage());
        }
    }

    /**
     * Inserts a check for cancellation at the method's entry and before each backward jump. Code that runs for ever, by
     * recursion or in a loop, passes one of these points.
     */
    void addChecks(MethodNode method) {
        Set<AbstractInsnNode> passed = Collections.newSetFromMap(new IdentityHashMap<>());
        for (AbstractInsnNode instruction : method.instructions.toArray()) {
            passed.add(instruction);
            if (instruction instanceof JumpInsnNode jump && passed.contains(jump.label)) {
                method.instructions.insertBefore(jump, check());
            }
        }
        if (method.instructions.size() > 0 && !method.name.equals("<clinit>")) {
            method.instructions.insert(check());
        }
    }

    private InsnList check() {
        InsnList check = new InsnList();
        check.add(new FieldInsnNode(Opcodes.GETSTATIC, name, "$check", "L" + RUNNABLE + ";"));
        check.add(new MethodInsnNode(Opcodes.INVOKEINTERFACE, RUNNABLE, "run", "()V", true));
        return check;
    }

    void addMembers(ClassNode node) {
        node.visitField(PUBLIC_STATIC, "$check", "L" + RUNNABLE + ";", null, null);
        node.visitField(PUBLIC_STATIC, "$linker", "L" + HANDLE + ";", null, null);
        MethodVisitor link = node.visitMethod(PUBLIC_STATIC, "$link", LINK, null, null);
        link.visitFieldInsn(Opcodes.GETSTATIC, name, "$linker", "L" + HANDLE + ";");
        link.visitVarInsn(Opcodes.ALOAD, 0);
        link.visitVarInsn(Opcodes.ALOAD, 1);
        link.visitVarInsn(Opcodes.ALOAD, 2);
        link.visitVarInsn(Opcodes.ILOAD, 3);
        link.visitMethodInsn(Opcodes.INVOKEVIRTUAL, HANDLE, "invokeExact", LINK, false);
        link.visitInsn(Opcodes.ARETURN);
    }

    void connect(Class<?> defined, Runnable check) throws ReflectiveOperationException {
        PrivateAccess.lookup()
                .findStaticVarHandle(defined, "$check", Runnable.class)
                .set(check);
        if (hasLinkages()) {
            PrivateAccess.lookup()
                    .findStaticVarHandle(defined, "$linker", MethodHandle.class)
                    .set(LINKER.bindTo(linkages));
        }
    }
}
