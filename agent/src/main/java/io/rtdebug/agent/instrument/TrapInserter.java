package io.rtdebug.agent.instrument;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * Gives each instruction that can throw a first handler of its own, which shows the exception and the locals to the
 * agent and throws it again, under the same handlers as the instruction. So it runs before any {@code finally}, costs
 * nothing until something is thrown, and never sees an exception that is only made.
 */
final class TrapInserter {
    private static final List<Object> EXCEPTION = List.of("java/lang/Throwable");

    private final MethodCode code;
    private final boolean hasFrames;
    private final Map<List<Object>, LabelNode> handlers = new HashMap<>();
    private final List<TryCatchBlockNode> traps = new ArrayList<>();
    private final List<TryCatchBlockNode> copies = new ArrayList<>();
    private final InsnList handlerCode = new InsnList();

    /** Makes the probe for a trap at an instruction; null if there is no room for its site. */
    interface Probes {
        @Nullable
        ProbeCode at(int index, VerifierState state);
    }

    TrapInserter(MethodCode code, boolean hasFrames) {
        this.code = code;
        this.hasFrames = hasFrames;
    }

    /** To be called after the other probes around the instruction are in, which must stay outside its range. */
    void cover(int index, VerifierState before, Probes probes) {
        AbstractInsnNode instruction = code.instruction(index);
        if (!canThrow(instruction.getOpcode()) || hasUnbuiltObject(index, before)) {
            return;
        }
        // Instructions that agree on all of this can share a handler.
        Object kind = instruction.getOpcode() == Opcodes.ATHROW ? instruction : code.isCall(index);
        List<Object> key = List.of(kind, code.line(index), code.scope(index), before.locals(), code.handlers(index));
        if (!handlers.containsKey(key)) {
            handlers.put(key, addHandler(index, new VerifierState(before.locals(), EXCEPTION), probes));
        }
        LabelNode start = new LabelNode();
        LabelNode end = new LabelNode();
        code.node().instructions.insertBefore(instruction, start);
        code.node().instructions.insert(instruction, end);
        traps.add(new TryCatchBlockNode(start, end, handlers.get(key), null));
    }

    private boolean hasUnbuiltObject(int index, VerifierState state) {
        boolean beforeSuper = code.name().equals("<init>") && !code.scope(index).hasThis();
        return beforeSuper || state.locals().stream().anyMatch(LabelNode.class::isInstance);
    }

    private static boolean canThrow(int opcode) {
        return (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD)
                || (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE)
                || opcode == Opcodes.IDIV
                || opcode == Opcodes.LDIV
                || opcode == Opcodes.IREM
                || opcode == Opcodes.LREM
                || (opcode >= Opcodes.GETSTATIC && opcode <= Opcodes.CHECKCAST)
                || opcode == Opcodes.MONITORENTER
                || opcode == Opcodes.MULTIANEWARRAY;
    }

    private LabelNode addHandler(int index, VerifierState state, Probes probes) {
        LabelNode start = new LabelNode();
        LabelNode end = new LabelNode();
        handlerCode.add(start);
        if (code.line(index) > 0) {
            handlerCode.add(new LineNumberNode(code.line(index), start));
        }
        if (hasFrames) {
            handlerCode.add(state.frame());
        }
        ProbeCode probe = probes.at(index, state);
        if (probe != null) {
            probe.ifTrapped();
            probe.spillAndWriteBack(true);
            probe.end(hasFrames ? state : null);
            handlerCode.add(probe.instructions);
        }
        handlerCode.add(new InsnNode(Opcodes.ATHROW));
        handlerCode.add(end);
        code.handlers(index).forEach(outer -> copies.add(new TryCatchBlockNode(start, end, outer.handler, outer.type)));
        return start;
    }

    /** To be called once nothing asks about the original handlers any more. */
    void finish() {
        code.node().instructions.add(handlerCode);
        code.node().tryCatchBlocks.addAll(0, traps);
        code.node().tryCatchBlocks.addAll(copies);
    }
}
