package io.rtdebug.console.eval.link;

import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import io.rtdebug.console.jvm.ReceiverCheck;
import java.lang.invoke.MethodHandle;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodNode;

/**
 * Adds a {@link ReceiverCheck}, which tests for a null receiver, to the handle of a member that typed code uses. This
 * class supplies the words that describe the failed action in the exception's message.
 */
final class NullChecks {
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
        return action == null ? handle : ReceiverCheck.add(handle, action);
    }
}
