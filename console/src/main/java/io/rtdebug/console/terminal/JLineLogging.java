package io.rtdebug.console.terminal;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.util.List;
import org.jline.utils.ClosedException;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.Remapper;

/**
 * Defines the JLine classes that use {@code java.util.logging}, with their logging calls removed from the bytecode.
 * Asking for even one logger would initialise the JVM's {@code LogManager} before the program has chosen its own. The
 * runtime may also lack the {@code java.logging} module altogether.
 */
final class JLineLogging {
    private static final String LOGGING = "java/util/logging/";
    private static final List<String> CLASSES_THAT_LOG =
            List.of("Log", "NonBlockingReader", "NonBlockingInputStream", "StyleResolver");

    private static boolean removed;

    private JLineLogging() {}

    /** Defines the classes without their logging. It must run before anything loads those JLine classes. */
    static synchronized void remove() throws IOException {
        if (removed) {
            return;
        }
        Class<?> neighbour = ClosedException.class;
        for (String name : CLASSES_THAT_LOG) {
            try (InputStream original = neighbour.getResourceAsStream(name + ".class")) {
                if (original == null) {
                    throw new IOException("cannot read JLine's " + name + ".class");
                }
                MethodHandles.privateLookupIn(neighbour, MethodHandles.lookup())
                        .defineClass(withoutLogging(original.readAllBytes()));
            } catch (IllegalAccessException e) {
                throw new IOException("cannot define JLine's " + name, e);
            }
        }
        removed = true;
    }

    private static byte[] withoutLogging(byte[] original) {
        ClassWriter writer = new ClassWriter(0);
        ClassVisitor typeEraser = new ClassRemapper(writer, new Remapper(Opcodes.ASM9) {
            @Override
            public String map(String type) {
                return type.startsWith(LOGGING) ? "java/lang/Object" : type;
            }
        });
        ClassVisitor callRemover = new ClassVisitor(Opcodes.ASM9, typeEraser) {
            @Override
            public MethodVisitor visitMethod(int access, String name, String type, String signature, String[] thrown) {
                return new CallRemover(super.visitMethod(access, name, type, signature, thrown));
            }
        };
        new ClassReader(original).accept(callRemover, 0);
        return writer.toByteArray();
    }

    /**
     * Replaces each use of the logging API with code that pops the operands, and pushes null or false as the result.
     * JLine passes no long or double to that API, so each operand takes one stack slot.
     */
    private static final class CallRemover extends MethodVisitor {
        CallRemover(MethodVisitor next) {
            super(Opcodes.ASM9, next);
        }

        @Override
        public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
            if (owner.startsWith(LOGGING)) {
                super.visitInsn(Opcodes.ACONST_NULL);
            } else {
                super.visitFieldInsn(opcode, owner, name, descriptor);
            }
        }

        @Override
        public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
            if (!owner.startsWith(LOGGING)) {
                super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
                return;
            }
            for (int left = Type.getArgumentCount(descriptor); left > 0; left--) {
                super.visitInsn(Opcodes.POP);
            }
            int result = Type.getReturnType(descriptor).getSort();
            if (name.equals("<init>")) {
                super.visitMethodInsn(opcode, owner, name, "()V", false);
            } else if (opcode != Opcodes.INVOKESTATIC) {
                super.visitInsn(Opcodes.POP);
            }
            if (result != Type.VOID) {
                super.visitInsn(result == Type.BOOLEAN ? Opcodes.ICONST_0 : Opcodes.ACONST_NULL);
            }
        }
    }
}
