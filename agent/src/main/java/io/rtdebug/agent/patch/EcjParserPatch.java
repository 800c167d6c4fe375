package io.rtdebug.agent.patch;

import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Patches the debugger's copy of the Eclipse compiler (ECJ) so that its parser does not give up when the thread is
 * interrupted. The debugger compiles on the program's threads, which the program may interrupt at any time.
 */
public final class EcjParserPatch extends ClassVisitor {
    public static final String CLASS = "org/eclipse/jdt/internal/compiler/parser/Parser";

    private EcjParserPatch(ClassWriter writer) {
        super(Opcodes.ASM9, writer);
    }

    public static byte[] apply(byte[] bytes) {
        ClassReader reader = new ClassReader(bytes);
        ClassWriter writer = new ClassWriter(reader, 0);
        reader.accept(new EcjParserPatch(writer), 0);
        return writer.toByteArray();
    }

    @Override
    public MethodVisitor visitMethod(int access, String name, String descriptor, String signature, String[] thrown) {
        MethodVisitor out = super.visitMethod(access, name, descriptor, signature, thrown);
        if (!name.equals("parse") || !descriptor.equals("()V")) {
            return out;
        }
        return new MethodVisitor(Opcodes.ASM9, out) {
            @Override
            public void visitMethodInsn(int opcode, String owner, String method, String called, boolean isInterface) {
                if (method.equals("isInterrupted")) {
                    super.visitInsn(Opcodes.POP);
                    super.visitInsn(Opcodes.ICONST_0);
                } else {
                    super.visitMethodInsn(opcode, owner, method, called, isInterface);
                }
            }
        };
    }
}
