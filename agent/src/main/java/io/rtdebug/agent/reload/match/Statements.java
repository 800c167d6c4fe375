package io.rtdebug.agent.reload.match;

import io.rtdebug.console.error.Refusal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;

/**
 * Splits a method's bytecode into statements or into units. A <i>statement</i> runs from one empty operand stack to the
 * next. A <i>unit</i> is a sequence of statements that can be run without the code around it.
 */
public final class Statements {
    private final Body body;
    private final org.objectweb.asm.tree.analysis.@Nullable Frame<SourceValue>[] frames;

    public Statements(Body body) {
        this.body = body;
        try {
            frames = new Analyzer<>(new SourceInterpreter()).analyze(body.owner(), body.method());
        } catch (AnalyzerException e) {
            throw new Refusal(
                    body.owner().replace('/', '.') + "." + body.method().name + " has invalid code; build it again");
        }
    }

    private org.objectweb.asm.tree.analysis.@Nullable Frame<SourceValue> frameAt(int index) {
        return frames[body.method().instructions.indexOf(body.at(index))];
    }

    public List<Body.Range> statements() {
        return between(emptyStacks());
    }

    /** Returns the method's units. No jump, exception handler or local variable reaches from one unit into another. */
    public List<Body.Range> units() {
        BitSet cuts = emptyStacks();
        for (int index : body.all().indexes().toArray()) {
            for (int target : body.targets(index)) {
                cuts.clear(Math.min(index, target) + 1, target > index ? target : index + 1);
            }
            for (int store : storesReadAt(index)) {
                cuts.clear(Math.min(index, store) + 1, Math.max(index, store) + 1);
            }
        }
        for (TryCatchBlockNode block : body.method().tryCatchBlocks) {
            int handler = body.position(block.handler);
            cuts.clear(
                    Math.min(body.position(block.start), handler) + 1, Math.max(body.position(block.end), handler + 1));
        }
        return between(cuts);
    }

    private List<Integer> storesReadAt(int index) {
        int slot = slotReadBy(body.at(index));
        var frame = frameAt(index);
        return slot < 0 || frame == null
                ? List.of()
                : body.all()
                        .indexes()
                        .filter(it -> frame.getLocal(slot).insns.contains(body.at(it)))
                        .boxed()
                        .toList();
    }

    /** Returns the local variable slot that an instruction reads, or -1 if it reads none. */
    public static int slotReadBy(AbstractInsnNode instruction) {
        if (instruction instanceof IincInsnNode increment) {
            return increment.var;
        }
        return instruction instanceof VarInsnNode load && load.getOpcode() < Opcodes.ISTORE ? load.var : -1;
    }

    private BitSet emptyStacks() {
        BitSet empty = new BitSet();
        for (int index : body.all().indexes().toArray()) {
            var frame = frameAt(index);
            empty.set(index, frame != null && frame.getStackSize() == 0);
        }
        return empty;
    }

    private List<Body.Range> between(BitSet cuts) {
        List<Body.Range> ranges = new ArrayList<>();
        for (int from = 0, end = body.all().to();
                from < end;
                from = ranges.get(ranges.size() - 1).to()) {
            int next = cuts.nextSetBit(from + 1);
            ranges.add(new Body.Range(from, next < 0 ? end : next));
        }
        return ranges;
    }
}
