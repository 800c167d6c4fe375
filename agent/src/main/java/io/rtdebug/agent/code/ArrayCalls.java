package io.rtdebug.agent.code;

import java.util.Set;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Tells what a call of the JDK does with arrays, for the code that records changes to them. */
public final class ArrayCalls {
    /** The bridge class that records those changes. It is a string because the class may not be defined yet. */
    public static final String RECORDING = "java/lang/RtdebugArrayRecording";

    private static final Set<String> MAKERS =
            Set.of("copyOf", "copyOfRange", "clone", "toArray", "split", "toCharArray", "getBytes", "newInstance");

    private ArrayCalls() {}

    public static boolean isArraycopy(String owner, String name) {
        return name.equals("arraycopy") && owner.equals("java/lang/System");
    }

    /** Writes the code that goes after a call: if the call returns a new array, the code records that array. */
    public static void recordResult(String owner, String name, String descriptor, MethodVisitor out) {
        boolean returnsArray =
                descriptor.contains(")[") || owner.startsWith("[") || owner.equals("java/lang/reflect/Array");
        if (returnsArray && MAKERS.contains(name) && (owner.startsWith("java/") || owner.startsWith("["))) {
            out.visitInsn(Opcodes.DUP);
            call(out, "returned", "(Ljava/lang/Object;)V");
        }
    }

    /**
     * Writes a call that begins or ends a change to an array.
     *
     * @param arguments the descriptors of the arguments that are on the operand stack already
     * @param kind one of the kinds of change in {@code ArrayRecording}
     */
    public static void change(MethodVisitor out, String name, String arguments, int kind) {
        out.visitInsn(Opcodes.ICONST_0 + kind);
        call(out, name, "(" + arguments + "I)V");
    }

    public static void call(MethodVisitor out, String name, String descriptor) {
        out.visitMethodInsn(Opcodes.INVOKESTATIC, RECORDING, name, descriptor, false);
    }
}
