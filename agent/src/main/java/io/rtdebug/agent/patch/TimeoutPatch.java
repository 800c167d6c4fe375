package io.rtdebug.agent.patch;

import io.rtdebug.agent.boot.bridge.Timeouts;
import java.util.Map;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Sends the calls with which JUnit and TestNG time a test to {@link Timeouts}. */
public final class TimeoutPatch extends ClassVisitor {
    private static final String CONCURRENT = "java/util/concurrent/";
    private static final String UNIT = "JLjava/util/concurrent/TimeUnit;)";

    /** Each call, up to its result's type, with the type that its stand-in takes the receiver as. */
    private static final Map<String, String> CALLS = Map.of(
            "ScheduledExecutorService.schedule(Ljava/lang/Runnable;" + UNIT,
            "ScheduledExecutorService",
            "Future.get(" + UNIT,
            "Future",
            "FutureTask.get(" + UNIT,
            "Future",
            "ExecutorService.awaitTermination(" + UNIT,
            "ExecutorService",
            "ExecutorService.invokeAll(Ljava/util/Collection;" + UNIT,
            "ExecutorService",
            "TimeUnit.sleep(J)",
            "TimeUnit");

    /** These read the clock before and after the test, where the others only wait for it. */
    private final boolean readsTheClock;

    private TimeoutPatch(ClassWriter writer, String name) {
        super(Opcodes.ASM9, writer);
        readsTheClock = name.endsWith("/AssertTimeout") || name.endsWith("/MethodInvocationHelper");
    }

    public static byte[] apply(byte[] bytes) {
        ClassReader reader = new ClassReader(bytes);
        ClassWriter writer = new ClassWriter(reader, 0);
        reader.accept(new TimeoutPatch(writer, reader.getClassName()), 0);
        return writer.toByteArray();
    }

    @Override
    public MethodVisitor visitMethod(int access, String name, String descriptor, String signature, String[] thrown) {
        return new MethodVisitor(Opcodes.ASM9, super.visitMethod(access, name, descriptor, signature, thrown)) {
            @Override
            public void visitMethodInsn(int opcode, String owner, String method, String called, boolean isInterface) {
                String receiver = owner.startsWith(CONCURRENT)
                        ? CALLS.get(owner.substring(CONCURRENT.length()) + "." + method
                                + called.substring(0, called.indexOf(')') + 1))
                        : null;
                if (receiver != null) {
                    super.visitMethodInsn(
                            Opcodes.INVOKESTATIC,
                            Type.getInternalName(Timeouts.class),
                            method,
                            "(L" + CONCURRENT + receiver + ";" + called.substring(1),
                            false);
                } else if (readsTheClock && owner.equals("java/lang/System") && called.equals("()J")) {
                    super.visitMethodInsn(opcode, Type.getInternalName(Timeouts.class), method, called, false);
                } else {
                    super.visitMethodInsn(opcode, owner, method, called, isInterface);
                }
            }
        };
    }
}
