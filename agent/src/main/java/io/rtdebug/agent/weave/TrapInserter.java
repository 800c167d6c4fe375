package io.rtdebug.agent.weave;

import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.agent.code.VerifierState;
import io.rtdebug.agent.site.ProbedClass;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * Gives each instruction that can throw a <i>trap</i>: an exception handler that takes precedence over the method's own
 * handlers. The trap <i>spills</i> the local variables, that is, passes copies of them to the debugger, along with the
 * exception. The trap then rethrows the exception, from code that is covered by the same handlers as the instruction.
 * So a trap runs before any {@code finally} block, costs nothing until something is thrown, and never sees an exception
 * that is created but not thrown.
 */
final class TrapInserter {
    private static final List<Object> EXCEPTION = List.of("java/lang/Throwable");

    private static final List<Object> EXCEPTION_AND_SITE =
            List.of("java/lang/Throwable", "java/lang/Throwable", Opcodes.INTEGER);

    private final MethodCode code;
    private final boolean hasFrames;
    private final boolean sharesAcrossLines;
    private final Sites sites;
    private final List<TryCatchBlockNode> traps = new ArrayList<>();
    private final List<TryCatchBlockNode> copies = new ArrayList<>();
    private final List<Block> blocks = new ArrayList<>();

    /** Supplies a trap's variables and its site, the id by which the trap tells the debugger where it is. */
    interface Sites {
        /**
         * Returns the site of the trap at an instruction, or {@link ProbedClass#NO_SITE} if the class has too many
         * sites.
         */
        int trapAt(int index, VariableLayout layout);

        VariableLayout layout(int index, VerifierState state);
    }

    /**
     * The spill code that is shared by instructions with the same variables and exception handlers. Each site has its
     * own entry point into the block.
     */
    private static final class Block {
        final int line;
        final VariableLayout layout;
        final List<Object> locals;
        final List<TryCatchBlockNode> outer;
        final Map<Object, LabelNode> entries = new HashMap<>();
        final InsnList code = new InsnList();
        final LabelNode spill = new LabelNode();

        Block(int line, VariableLayout layout, List<Object> locals, List<TryCatchBlockNode> outer) {
            this.line = line;
            this.layout = layout;
            this.locals = locals;
            this.outer = outer;
        }
    }

    /**
     * @param sharesAcrossLines whether different lines may share spill code. That saves space, but a stack trace that
     *     is made at the stop may then name an earlier line
     */
    TrapInserter(MethodCode code, boolean hasFrames, boolean sharesAcrossLines, Sites sites) {
        this.code = code;
        this.hasFrames = hasFrames;
        this.sharesAcrossLines = sharesAcrossLines;
        this.sites = sites;
    }

    /**
     * Adds a trap for an instruction, if it can throw. Call this after the other code around the instruction has been
     * inserted, since that code must stay outside the trap's range.
     */
    void cover(int index, VerifierState before) {
        AbstractInsnNode instruction = code.instruction(index);
        if (!canThrow(instruction.getOpcode()) || hasUnbuiltObject(before)) {
            return;
        }

        // Each throw instruction has its own site. The calls on a line share one site, and the line's other
        // instructions share another.
        Block block = blockFor(index, before);
        Object kind = instruction.getOpcode() == Opcodes.ATHROW
                ? instruction
                : Integer.valueOf(code.line(index) * 2 + (code.runsOtherCode(index) ? 1 : 0));
        LabelNode entry = block.entries.get(kind);
        if (entry == null) {
            int site = sites.trapAt(index, block.layout);
            if (site == ProbedClass.NO_SITE) {
                return;
            }
            entry = addEntry(block, site);
            block.entries.put(kind, entry);
        }

        TryCatchBlockNode last = traps.isEmpty() ? null : traps.get(traps.size() - 1);
        if (last != null && last.handler == entry && follows(instruction, last.end)) {
            code.node().instructions.remove(last.end);
            code.node().instructions.insert(instruction, last.end);
            return;
        }

        LabelNode start = new LabelNode();
        LabelNode end = new LabelNode();
        code.node().instructions.insertBefore(instruction, start);
        code.node().instructions.insert(instruction, end);
        traps.add(new TryCatchBlockNode(start, end, entry, null));
    }

    /**
     * Returns whether only loads, stack operations and arithmetic that cannot throw lie between a label and an
     * instruction, so that the trap's range, which ends at the label, can be extended over the instruction.
     */
    private boolean follows(AbstractInsnNode instruction, LabelNode end) {
        for (AbstractInsnNode between = instruction.getPrevious(); between != end; between = between.getPrevious()) {
            int opcode = between.getOpcode();
            boolean isPlain = opcode < 0
                    ? hasFrames && between instanceof LabelNode
                    : opcode <= Opcodes.ALOAD || (opcode >= Opcodes.POP && opcode <= Opcodes.DMUL);
            if (!isPlain) {
                return false;
            }
        }
        return true;
    }

    private Block blockFor(int index, VerifierState state) {
        VariableLayout layout = sites.layout(index, state);
        List<TryCatchBlockNode> outer = code.handlers(index);
        Block last = blocks.isEmpty() ? null : blocks.get(blocks.size() - 1);
        if (last == null
                || (last.line != code.line(index) && !sharesAcrossLines)
                || last.layout != layout
                || !last.locals.equals(state.locals())
                || !last.outer.equals(outer)) {
            last = new Block(code.line(index), layout, state.locals(), outer);
            blocks.add(last);
        }
        return last;
    }

    private static boolean hasUnbuiltObject(VerifierState state) {
        for (Object type : state.locals()) {
            if (type instanceof LabelNode) {
                return true;
            }
        }
        return state.hasUnbuiltThis();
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

    private LabelNode addEntry(Block block, int site) {
        if (!block.entries.isEmpty()) {
            block.code.add(new JumpInsnNode(Opcodes.GOTO, block.spill));
        }
        LabelNode entry = new LabelNode();
        block.code.add(entry);
        if (block.entries.isEmpty() && block.line > 0) {
            block.code.add(new LineNumberNode(block.line, entry));
        }
        if (hasFrames) {
            block.code.add(new VerifierState(block.locals, EXCEPTION).frame());
        }
        block.code.add(new InsnNode(Opcodes.DUP));
        block.code.add(new LdcInsnNode(site));
        return entry;
    }

    private void addSpill(Block block) {
        if (block.entries.size() > 1) {
            block.code.add(block.spill);
            if (hasFrames) {
                block.code.add(new VerifierState(block.locals, EXCEPTION_AND_SITE).frame());
            }
        }
        ProbeCode probe = new ProbeCode(ProbedClass.NO_SITE, block.layout);
        boolean mayGoOn = !block.outer.isEmpty() && block.layout.hasVariables();
        probe.spillIfTrapped(mayGoOn);
        if (mayGoOn) {
            probe.end(hasFrames ? new VerifierState(block.locals, EXCEPTION) : null);
        }
        block.code.add(probe.instructions);
        block.code.add(new InsnNode(Opcodes.ATHROW));

        LabelNode end = new LabelNode();
        block.code.add(end);
        for (TryCatchBlockNode outer : block.outer) {
            copies.add(new TryCatchBlockNode((LabelNode) block.code.getFirst(), end, outer.handler, outer.type));
        }
    }

    /**
     * Adds the traps to the method. This changes its exception table, so call it only when nothing needs the original
     * table any more.
     */
    void finish() {
        for (Block block : blocks) {
            if (!block.entries.isEmpty()) {
                addSpill(block);
                code.node().instructions.add(block.code);
            }
        }
        code.node().tryCatchBlocks.addAll(0, traps);
        code.node().tryCatchBlocks.addAll(copies);
    }
}
