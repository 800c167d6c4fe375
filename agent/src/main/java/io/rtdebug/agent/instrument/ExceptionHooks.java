package io.rtdebug.agent.instrument;

import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Sees exceptions that no trap will: it has the constructors of exceptions tell when they are done, and the JDK tell when
 * one ends a thread. It is installed only once the user has asked to stop at exceptions.
 */
public final class ExceptionHooks implements ClassFileTransformer {
    private static final String THREAD = "java/lang/Thread";

    /** Whether to retransform a loaded class for it. */
    public static boolean concerns(Class<?> type) {
        return type == Thread.class || (Throwable.class.isAssignableFrom(type) && !ClassOrigins.isDebugger(type));
    }

    @Override
    public byte @Nullable [] transform(
            @Nullable ClassLoader loader,
            @Nullable String givenName,
            @Nullable Class<?> loaded,
            @Nullable ProtectionDomain domain,
            byte[] bytes) {
        String name = givenName != null ? givenName : ClassSummary.nameIn(bytes);
        if (loader == getClass().getClassLoader() || name == null || name.startsWith("java/lang/Rtdebug")) {
            return null;
        }
        // The superclass may not be loaded to find out, so at first there is only its name to go by.
        boolean mayBeException = loaded != null
                ? concerns(loaded)
                : isNamedLikeAnException(name)
                        || (loader != null && isNamedLikeAnException(new ClassReader(bytes).getSuperName()));
        if (!mayBeException
                || name.equals("java/lang/Throwable")
                || name.endsWith("StackOverflowError")
                || name.endsWith("OutOfMemoryError")) {
            return null;
        }
        ClassReader reader = new ClassReader(bytes);
        ClassWriter writer = new ClassWriter(reader, 0);
        reader.accept(new Hooker(writer, name), 0);
        return writer.toByteArray();
    }

    private static boolean isNamedLikeAnException(@Nullable String name) {
        return name != null && (name.endsWith("Exception") || name.endsWith("Error") || name.endsWith("Throwable"));
    }

    private static final class Hooker extends ClassVisitor {
        private final String owner;

        Hooker(ClassWriter writer, String owner) {
            super(Opcodes.ASM9, writer);
            this.owner = owner;
        }

        @Override
        public MethodVisitor visitMethod(
                int access, String name, String descriptor, String signature, String[] thrown) {
            MethodVisitor out = super.visitMethod(access, name, descriptor, signature, thrown);
            boolean isThread = owner.equals(THREAD);
            if (!name.equals(isThread ? "dispatchUncaughtException" : "<init>")) {
                return out;
            }
            return new MethodVisitor(Opcodes.ASM9, out) {
                @Override
                public void visitCode() {
                    super.visitCode();
                    if (isThread) {
                        super.visitVarInsn(Opcodes.ALOAD, 1);
                        super.visitMethodInsn(
                                Opcodes.INVOKESTATIC, ProbeCode.BRIDGE, "uncaught", "(Ljava/lang/Throwable;)V", false);
                    }
                }

                @Override
                public void visitInsn(int opcode) {
                    if (opcode == Opcodes.RETURN && !isThread) {
                        super.visitVarInsn(Opcodes.ALOAD, 0);
                        super.visitLdcInsn(owner.replace('/', '.'));
                        super.visitMethodInsn(
                                Opcodes.INVOKESTATIC,
                                ProbeCode.BRIDGE,
                                "constructed",
                                "(Ljava/lang/Object;Ljava/lang/String;)V",
                                false);
                    }
                    super.visitInsn(opcode);
                }

                @Override
                public void visitMaxs(int maxStack, int maxLocals) {
                    super.visitMaxs(maxStack + 2, maxLocals);
                }
            };
        }
    }
}
