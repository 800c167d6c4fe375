package io.rtdebug.agent.patch;

import java.io.File;
import java.util.List;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Patches the source launcher so that {@code java Foo.java} compiles with {@code -g}, as it does under JDWP, and with
 * {@code RuntimeDebugger} on the class path. The launcher has no option for {@code -g}, and does not put agents' jars
 * on the compiler's class path.
 */
public final class SourceLauncherPatch extends ClassVisitor {
    public static final String PACKAGE = "com/sun/tools/javac/launcher/";
    private static final String LIST = "java/util/ArrayList";

    private final List<String> added;

    private SourceLauncherPatch(ClassWriter writer, File jar) {
        super(Opcodes.ASM9, writer);
        String classPath = System.getProperty("java.class.path", "");
        added = List.of("-g", "--class-path", (classPath.isEmpty() ? "." : classPath) + File.pathSeparator + jar);
    }

    public static byte[] apply(byte[] bytes, File jar) {
        ClassReader reader = new ClassReader(bytes);
        ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
        reader.accept(new SourceLauncherPatch(writer, jar), 0);
        return writer.toByteArray();
    }

    @Override
    public MethodVisitor visitMethod(int access, String name, String descriptor, String signature, String[] thrown) {
        MethodVisitor next = super.visitMethod(access, name, descriptor, signature, thrown);
        // The first of these methods is in JDK 17; the other two are in JDK 25.
        boolean givesOptions = name.equals("getJavacOpts")
                || name.equals("forProgramCompilation")
                || name.equals("forSubsequentCompilations");
        if (!givesOptions || !descriptor.endsWith(")Ljava/util/List;")) {
            return next;
        }
        return new MethodVisitor(Opcodes.ASM9, next) {
            @Override
            public void visitInsn(int opcode) {
                if (opcode == Opcodes.ARETURN) {
                    super.visitTypeInsn(Opcodes.NEW, LIST);
                    super.visitInsn(Opcodes.DUP_X1);
                    super.visitInsn(Opcodes.SWAP);
                    super.visitMethodInsn(Opcodes.INVOKESPECIAL, LIST, "<init>", "(Ljava/util/Collection;)V", false);
                    for (String option : added) {
                        super.visitInsn(Opcodes.DUP);
                        super.visitLdcInsn(option);
                        super.visitMethodInsn(Opcodes.INVOKEVIRTUAL, LIST, "add", "(Ljava/lang/Object;)Z", false);
                        super.visitInsn(Opcodes.POP);
                    }
                }
                super.visitInsn(opcode);
            }
        };
    }
}
