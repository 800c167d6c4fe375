package io.rtdebug.agent.exception;

import io.rtdebug.agent.code.ControlFlow;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.console.jvm.WeakIdentityMap;
import java.util.function.IntPredicate;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * One exception handler of the program, and what is known about whether it rethrows the exceptions that it catches. A
 * handler <i>keeps</i> an exception if that exception is not thrown again.
 */
final class CatchClause {
    /**
     * A handler that passes its exception to other code is assumed to keep exceptions once that handler has kept this
     * many in a row.
     */
    private static final int CATCHES_TO_TRUST = 8;

    private static final WeakIdentityMap<TryCatchBlockNode, CatchClause> KNOWN = new WeakIdentityMap<>();

    private enum Use {
        KEEPS,
        HANDS_ON,
        THROWS
    }

    private final Use use;

    /**
     * How many more catches must be seen before the handler is assumed to keep exceptions. Threads may race on this
     * count, which at worst makes the debugger save the stack of one more exception in case that exception is rethrown.
     */
    private int catchesUntilTrusted;

    private CatchClause(Use use) {
        this.use = use;
        catchesUntilTrusted = use == Use.HANDS_ON ? CATCHES_TO_TRUST : 0;
    }

    static CatchClause of(MethodCode code, TryCatchBlockNode block) {
        return KNOWN.computeIfAbsent(
                block, () -> new CatchClause(block.type == null ? Use.THROWS : useIn(code, block)));
    }

    private static Use useIn(MethodCode code, TryCatchBlockNode block) {
        int start = code.position(block.handler);
        if (!(code.instruction(start) instanceof VarInsnNode store) || store.getOpcode() != Opcodes.ASTORE) {
            return code.instruction(start).getOpcode() == Opcodes.POP ? Use.KEEPS : Use.THROWS;
        }

        Use use = Use.KEEPS;
        IntPredicate overwrites = index -> code.instruction(index) instanceof VarInsnNode access
                && access.var == store.var
                && access.getOpcode() == Opcodes.ASTORE;
        for (int index : new ControlFlow(code)
                .reachableFrom(start + 1, overwrites).stream().toArray()) {
            if (code.instruction(index) instanceof VarInsnNode load
                    && load.var == store.var
                    && load.getOpcode() == Opcodes.ALOAD) {
                AbstractInsnNode next = code.instruction(index + 1);
                next = next.getOpcode() == Opcodes.CHECKCAST ? code.instruction(index + 2) : next;
                if (next.getOpcode() == Opcodes.ATHROW) {
                    return Use.THROWS;
                }
                use = onlyAsksForText(next) ? use : Use.HANDS_ON;
            }
        }
        return use;
    }

    private static boolean onlyAsksForText(AbstractInsnNode next) {
        return next instanceof MethodInsnNode call
                && call.getOpcode() == Opcodes.INVOKEVIRTUAL
                && (call.desc.equals("()Ljava/lang/String;") || call.name.equals("printStackTrace"));
    }

    /** Returns whether the handler's own code throws the exception that it caught. */
    boolean throwsAgain() {
        return use == Use.THROWS;
    }

    boolean isBelievedToKeep() {
        return use != Use.THROWS && catchesUntilTrusted <= 0;
    }

    void noteCatch() {
        catchesUntilTrusted = Math.max(0, catchesUntilTrusted - 1);
    }

    /** Notes that an exception which this handler caught has been seen again, and so was not kept. */
    void noteRethrow() {
        catchesUntilTrusted = use == Use.HANDS_ON ? CATCHES_TO_TRUST : 0;
    }
}
