package io.rtdebug.agent.patch;

import io.rtdebug.agent.classes.BridgeClasses;
import io.rtdebug.agent.site.ProbePolicy;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Inserts a call at the start of each {@link Hook}'s method. The inserted call passes that method's first two arguments
 * to the agent.
 */
public final class HookInserter implements ClassFileTransformer {
    private static final int STACK = 3;

    private final ProbePolicy policy;
    private final Set<String> hooked = new HashSet<>();

    public HookInserter(ProbePolicy policy) {
        this.policy = policy;
        for (Hook hook : Hook.values()) {
            hooked.addAll(hook.classes);
        }
    }

    public boolean concerns(String internalName) {
        return hooked.contains(internalName) && policy.mayTouch(internalName);
    }

    @Override
    public byte @Nullable [] transform(
            @Nullable ClassLoader loader,
            @Nullable String name,
            @Nullable Class<?> loaded,
            @Nullable ProtectionDomain domain,
            byte[] bytes) {
        if (name == null || !concerns(name)) {
            return null;
        }
        ClassReader reader = new ClassReader(bytes);
        ClassWriter writer = new ClassWriter(reader, 0);
        reader.accept(
                new ClassVisitor(Opcodes.ASM9, writer) {
                    @Override
                    public MethodVisitor visitMethod(
                            int access, String method, String descriptor, String signature, String[] thrown) {
                        MethodVisitor out = super.visitMethod(access, method, descriptor, signature, thrown);
                        for (Hook hook : Hook.values()) {
                            if (hook.method.equals(method) && hook.classes.contains(name)) {
                                return new Caller(out, hook, access, descriptor);
                            }
                        }
                        return out;
                    }
                },
                0);
        return writer.toByteArray();
    }

    private static final class Caller extends MethodVisitor {
        private final Hook hook;
        private final boolean isStatic;
        private final Type[] parameters;

        Caller(MethodVisitor out, Hook hook, int access, String descriptor) {
            super(Opcodes.ASM9, out);
            this.hook = hook;
            isStatic = (access & Opcodes.ACC_STATIC) != 0;
            parameters = Type.getArgumentTypes(descriptor);
        }

        @Override
        public void visitCode() {
            super.visitCode();
            boolean isObject = true;
            for (int i = 0; i < 2; i++) {
                isObject = isObject && i < parameters.length && parameters[i].getSort() == Type.OBJECT;
                if (isObject) {
                    super.visitVarInsn(Opcodes.ALOAD, isStatic ? i : i + 1);
                } else {
                    super.visitInsn(Opcodes.ACONST_NULL);
                }
            }
            super.visitIntInsn(Opcodes.BIPUSH, hook.ordinal());
            super.visitMethodInsn(
                    Opcodes.INVOKESTATIC,
                    BridgeClasses.BRIDGE,
                    "hook",
                    "(Ljava/lang/Object;Ljava/lang/Object;I)V",
                    false);
        }

        @Override
        public void visitMaxs(int maxStack, int maxLocals) {
            super.visitMaxs(Math.max(maxStack, STACK), maxLocals);
        }
    }
}
