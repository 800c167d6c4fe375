package io.rtdebug.agent.weave;

import io.rtdebug.agent.code.ControlFlow;
import io.rtdebug.agent.code.MethodCode;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.objectweb.asm.tree.TryCatchBlockNode;

/** Chooses the lines of a method that get probes. If it is too long for all to, those nearest after a gate come first. */
final class ProbeBudget {
    /** The most that a mark takes. */
    static final int MARK_BYTES = 6;

    private final MethodCode code;
    private final ControlFlow flow;

    ProbeBudget(MethodCode code) {
        this.code = code;
        flow = new ControlFlow(code);
    }

    /** What the probes at an instruction take. */
    interface Costs {
        int bytesAt(int index);
    }

    /** The instructions whose probes fit. With no gates, it starts from the entry and the handlers. */
    BitSet spend(int bytes, List<Integer> gates, Costs costs) {
        List<Integer> starts = new ArrayList<>(gates);
        if (starts.isEmpty()) {
            starts.add(0);
            for (TryCatchBlockNode block : code.node().tryCatchBlocks) {
                starts.add(code.position(block.handler));
            }
        }

        BitSet chosen = new BitSet();
        int spare = bytes;
        for (int index : flow.byDistance(starts)) {
            spare -= costs.bytesAt(index);
            chosen.set(index, spare >= 0);
        }
        return chosen;
    }

    /** The chosen instructions from which the next line is among the chosen too, whichever way the method goes on. */
    BitSet coveredToTheNextLine(BitSet chosen) {
        BitSet covered = new BitSet();
        for (int index = chosen.nextSetBit(0); index >= 0; index = chosen.nextSetBit(index + 1)) {
            List<Integer> next = new ArrayList<>(flow.successors(index));
            next.addAll(flow.handlers(index));
            BitSet lacking = flow.untilNextLine(next, true);
            lacking.andNot(chosen);
            covered.set(index, lacking.isEmpty());
        }
        return covered;
    }

    /** The lines from which a step could pass over the next, if only the chosen instructions have marks. */
    BitSet linesBeforeGaps(BitSet chosen) {
        BitSet covered = coveredToTheNextLine(chosen);
        BitSet lines = new BitSet();
        for (int index = covered.nextClearBit(0); index < code.size(); index = covered.nextClearBit(index + 1)) {
            lines.set(Math.max(code.line(index), 0));
        }
        return lines;
    }
}
