package io.rtdebug.agent.patch;

import io.rtdebug.agent.classes.BridgeClasses;
import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.classes.ClassSummary;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.site.ProbePolicy;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Lets the debugger see exceptions that are thrown in code which the agent has not instrumented. This transformer makes
 * the constructors of exceptions report when they finish, and makes {@code Thread} report an uncaught exception. This
 * transformer is installed only once the user has asked to stop at exceptions.
 */
public final class ExceptionHooks implements ClassFileTransformer {
    private static final String THREAD = "java/lang/Thread";

    private final ProbePolicy policy;

    public ExceptionHooks(ProbePolicy policy) {
        this.policy = policy;
    }

    /** Returns whether a loaded class must be retransformed to get these hooks. */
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
        // A transformer must not load the superclass, so a class that is still being loaded is judged by its own name
        // and its superclass's name.
        boolean mayBeException = loaded != null
                ? concerns(loaded)
                : isNamedLikeAnException(name)
                        || (loader != null && isNamedLikeAnException(new ClassReader(bytes).getSuperName()));
        if (!mayBeException
                || (loader != null && !policy.mayTouch(name))
                || name.equals("java/lang/Throwable")
                || name.endsWith("StackOverflowError")
                || name.endsWith("OutOfMemoryError")) {
            return null;
        }
        ClassReader reader = new ClassReader(bytes);
        ClassWriter writer = new ClassWriter(reader, 0);
        reader.accept(new Hooker(writer, name), name.equals(THREAD) ? 0 : ClassReader.EXPAND_FRAMES);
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

            return new MethodNode(Opcodes.ASM9, access, name, descriptor, signature, thrown) {
                @Override
                public void visitEnd() {
                    if (isThread) {
                        instructions.insert(call("uncaught", "(Ljava/lang/Throwable;)V"));
                        instructions.insert(new VarInsnNode(Opcodes.ALOAD, 1));
                    } else if (!MethodCode.storesTo(this, 0)) {
                        hookReturns(instructions);
                    }
                    maxStack += 2;
                    accept(out);
                }
            };
        }

        /**
         * Inserts a call that reports the new exception to the debugger, before each return of a constructor. A return
         * is skipped if {@code this} is no longer available there. That can happen after a bytecode shrinker, whose
         * stack map frames leave out any slot that is not read again.
         */
        private void hookReturns(InsnList code) {
            boolean hasThis = true;
            for (AbstractInsnNode next : code.toArray()) {
                if (next instanceof FrameNode frame) {
                    hasThis = !frame.local.isEmpty() && frame.local.get(0) != Opcodes.TOP;
                } else if (next.getOpcode() == Opcodes.RETURN && hasThis) {
                    code.insertBefore(next, new VarInsnNode(Opcodes.ALOAD, 0));
                    code.insertBefore(next, new LdcInsnNode(owner.replace('/', '.')));
                    code.insertBefore(next, call("constructed", "(Ljava/lang/Object;Ljava/lang/String;)V"));
                }
            }
        }

        private static MethodInsnNode call(String name, String descriptor) {
            return new MethodInsnNode(Opcodes.INVOKESTATIC, BridgeClasses.BRIDGE, name, descriptor, false);
        }
    }
}
