package io.rtdebug.agent.patch;

import io.rtdebug.agent.classes.BridgeClasses;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Patches Mockito so that its mocks of JDK classes do not intercept the debugger's own calls. Otherwise, under
 * {@code mockStatic(Files.class)} the debugger could read no file on the paused thread, and a spy on a list would count
 * the calls that the debugger makes to print the list.
 */
public final class MockPatch extends ClassVisitor {
    public static final String CLASS = "org/mockito/internal/creation/bytebuddy/MockMethodAdvice";

    private MockPatch(ClassWriter writer) {
        super(Opcodes.ASM9, writer);
    }

    public static byte[] apply(byte[] bytes) {
        ClassReader reader = new ClassReader(bytes);
        ClassWriter writer = new ClassWriter(reader, 0);
        reader.accept(new MockPatch(writer), 0);
        return writer.toByteArray();
    }

    @Override
    public MethodVisitor visitMethod(int access, String name, String descriptor, String signature, String[] thrown) {
        MethodVisitor out = super.visitMethod(access, name, descriptor, signature, thrown);
        if (!name.startsWith("isMocked") && !name.equals("isConstructorMock")) {
            return out;
        }
        return new MethodVisitor(Opcodes.ASM9, out) {
            @Override
            public void visitInsn(int opcode) {
                if (opcode == Opcodes.IRETURN) {
                    super.visitMethodInsn(Opcodes.INVOKESTATIC, BridgeClasses.BRIDGE, "isMocked", "(Z)Z", false);
                }
                super.visitInsn(opcode);
            }
        };
    }
}
