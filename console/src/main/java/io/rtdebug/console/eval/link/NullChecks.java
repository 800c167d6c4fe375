package io.rtdebug.console.eval.link;

import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodNode;

/** A method handle's own NullPointerException says nothing, so one is thrown that names the member, as the JVM's does. */
final class NullChecks {
    private static final MethodHandle CHECK =
            MemberHandles.helper(NullChecks.class, "check", Object.class, String.class, Object.class);

    private NullChecks() {}

    static MethodHandle add(MethodHandle handle, Handle member) {
        String action =
                switch (member.getTag()) {
                    case Opcodes.H_GETFIELD -> "read field \"" + member.getName();
                    case Opcodes.H_PUTFIELD -> "assign field \"" + member.getName();
                    case Opcodes.H_INVOKEVIRTUAL, Opcodes.H_INVOKEINTERFACE ->
                        "invoke \"" + JavaType.named(member.getOwner()).display() + "." + member.getName()
                                + Signatures.of(new MethodNode(0, member.getName(), member.getDesc(), null, null))
                                        .displayParameters();
                    default -> null;
                };
        if (action == null) {
            return handle;
        }
        Class<?> receiver = handle.type().parameterType(0);
        return MethodHandles.filterArguments(
                handle,
                0,
                CHECK.bindTo("Cannot " + action + "\" because the object is null")
                        .asType(MethodType.methodType(receiver, receiver)));
    }

    static Object check(String message, @Nullable Object receiver) {
        if (receiver != null) {
            return receiver;
        }
        NullPointerException thrown = new NullPointerException(message);
        StackTraceElement[] trace = thrown.getStackTrace();
        thrown.setStackTrace(Arrays.copyOfRange(trace, Math.min(1, trace.length), trace.length));
        throw thrown;
    }
}
