package io.rtdebug.agent.instrument;

import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Sends JUnit's two ways of timing a test through the bridge, so that time at a stop does not count. */
final class TimeoutPatch extends ClassVisitor {
    private static final String UNIT = "JLjava/util/concurrent/TimeUnit;)";

    private TimeoutPatch(ClassWriter writer) {
        super(Opcodes.ASM9, writer);
    }

    static byte[] apply(byte[] bytes) {
        ClassReader reader = new ClassReader(bytes);
        ClassWriter writer = new ClassWriter(reader, 0);
        reader.accept(new TimeoutPatch(writer), 0);
        return writer.toByteArray();
    }

    @Override
    public MethodVisitor visitMethod(int access, String name, String descriptor, String signature, String[] thrown) {
        return new MethodVisitor(Opcodes.ASM9, super.visitMethod(access, name, descriptor, signature, thrown)) {
            @Override
            public void visitMethodInsn(int opcode, String owner, String method, String called, boolean isInterface) {
                boolean schedules = owner.equals("java/util/concurrent/ScheduledExecutorService")
                        && method.equals("schedule")
                        && called.startsWith("(Ljava/lang/Runnable;" + UNIT);
                boolean waits = owner.equals("java/util/concurrent/Future")
                        && method.equals("get")
                        && called.startsWith("(" + UNIT);
                if (schedules || waits) {
                    super.visitMethodInsn(
                            Opcodes.INVOKESTATIC,
                            ProbeCode.BRIDGE,
                            method + "UnlessPaused",
                            "(L" + owner + ";" + called.substring(1),
                            false);
                } else {
                    super.visitMethodInsn(opcode, owner, method, called, isInterface);
                }
            }
        };
    }
}
