package io.rtdebug.agent.forked;

import io.rtdebug.agent.run.RunFolder;
import io.rtdebug.console.jvm.PrivateAccess;
import java.io.InputStream;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Patches Gradle's client JVM so that it passes rtdebug's init script to the build, and keeps the agent out of any
 * daemon that the client starts. The agent must stay out because a daemon outlives the {@code rtdebug run} command. The
 * init script is needed because a daemon that is already running does not have that command's environment variables.
 */
public final class GradleClient implements ClassFileTransformer {
    private static final String MAIN = "org/gradle/launcher/GradleMain";
    private static final String STRING = "java/lang/String";

    private final List<String> added = new ArrayList<>();

    private GradleClient() {}

    public static void prepare(RunFolder run, Instrumentation instrumentation) throws ReflectiveOperationException {
        GradleClient client = new GradleClient();
        client.added.addAll(List.of("--init-script", run.gradleScript().getPath()));
        if (!System.getProperty("sun.java.command", "").contains(" --console")) {
            // Gradle's progress bar would be drawn over the debugger's prompt.
            client.added.add("--console=plain");
        }
        instrumentation.addTransformer(client);
        removeFromEnvironment(run.flags());
        if (!run.isInteractive()) {
            // Gradle would forward the input meant for the debugger's console to the Gradle daemon, even if the build
            // reads no input.
            System.setIn(InputStream.nullInputStream());
        }
    }

    // Gradle builds the daemon's environment from System.getenv(). That is an unmodifiable view, so change the map
    // behind it.
    private static void removeFromEnvironment(String flags) throws ReflectiveOperationException {
        Map<String, String> view = System.getenv();
        @SuppressWarnings("unchecked")
        Map<String, String> environment = (Map<String, String>) PrivateAccess.lookup()
                .findVarHandle(view.getClass(), "m", Map.class)
                .get(view);
        String users =
                view.getOrDefault("JAVA_TOOL_OPTIONS", "").replace(flags, "").strip();
        if (users.isEmpty()) {
            environment.remove("JAVA_TOOL_OPTIONS");
        } else {
            environment.put("JAVA_TOOL_OPTIONS", users);
        }
    }

    @Override
    public byte @Nullable [] transform(
            @Nullable ClassLoader loader,
            @Nullable String name,
            @Nullable Class<?> redefined,
            @Nullable ProtectionDomain domain,
            byte[] bytes) {
        if (!MAIN.equals(name)) {
            return null;
        }
        ClassReader reader = new ClassReader(bytes);
        ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
        reader.accept(
                new ClassVisitor(Opcodes.ASM9, writer) {
                    @Override
                    public MethodVisitor visitMethod(
                            int access, String method, String descriptor, String signature, String[] thrown) {
                        MethodVisitor next = super.visitMethod(access, method, descriptor, signature, thrown);
                        return method.equals("main") ? new ArgumentAdder(next) : next;
                    }
                },
                0);
        return writer.toByteArray();
    }

    /** Rewrites {@code main} to put rtdebug's arguments in front of those that the user gave. */
    private final class ArgumentAdder extends MethodVisitor {
        ArgumentAdder(MethodVisitor next) {
            super(Opcodes.ASM9, next);
        }

        @Override
        public void visitCode() {
            super.visitCode();
            // String[] all = new String[arguments.length + n];
            visitVarInsn(Opcodes.ALOAD, 0);
            visitInsn(Opcodes.ARRAYLENGTH);
            visitLdcInsn(added.size());
            visitInsn(Opcodes.IADD);
            visitTypeInsn(Opcodes.ANEWARRAY, STRING);
            for (int i = 0; i < added.size(); i++) {
                visitInsn(Opcodes.DUP);
                visitLdcInsn(i);
                visitLdcInsn(added.get(i));
                visitInsn(Opcodes.AASTORE);
            }
            // System.arraycopy(arguments, 0, all, n, arguments.length); arguments = all;
            visitInsn(Opcodes.DUP);
            visitVarInsn(Opcodes.ALOAD, 0);
            visitInsn(Opcodes.SWAP);
            visitInsn(Opcodes.ICONST_0);
            visitInsn(Opcodes.SWAP);
            visitLdcInsn(added.size());
            visitVarInsn(Opcodes.ALOAD, 0);
            visitInsn(Opcodes.ARRAYLENGTH);
            visitMethodInsn(
                    Opcodes.INVOKESTATIC,
                    "java/lang/System",
                    "arraycopy",
                    "(Ljava/lang/Object;ILjava/lang/Object;II)V",
                    false);
            visitVarInsn(Opcodes.ASTORE, 0);
        }
    }
}
