package io.rtdebug.agent.patch;

import io.rtdebug.agent.boot.bridge.Timeouts;
import java.util.Map;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Redirects the calls with which JUnit and TestNG enforce a test's timeout to {@link Timeouts}, so that a stop in the
 * debugger does not make the test time out.
 */
public final class TimeoutPatch extends ClassVisitor {
    private static final String CONCURRENT = "java/util/concurrent/";
    private static final String UNIT = "JLjava/util/concurrent/TimeUnit;)";

    /**
     * The calls to redirect. Each key has the called class, the method's name, and the method's descriptor without the
     * return type. The replacement in {@link Timeouts} is a static method that takes the call's receiver as its first
     * parameter, and the map's value is the type of that parameter.
     */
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

    /**
     * Whether the patched class reads the clock before and after the test. The other classes that get this patch only
     * wait for the test to end.
     */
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
