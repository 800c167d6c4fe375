package io.rtdebug.agent.weave;

import io.rtdebug.agent.code.ControlFlow;
import io.rtdebug.agent.code.MethodCode;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * Chooses which lines get probes (inserted code) in a method that is too long to have them on every line. The lines
 * that run soonest after a gate, the probe of a breakpoint, come first.
 */
final class ProbeBudget {
    /** The largest size of a mark, the probe that only reports that a line starts. */
    static final int MARK_BYTES = 6;

    private final MethodCode code;
    private final ControlFlow flow;

    ProbeBudget(MethodCode code) {
        this.code = code;
        flow = new ControlFlow(code);
    }

    /** Gives the size in bytes of the probes at an instruction. */
    interface Costs {
        int bytesAt(int index);
    }

    /**
     * Returns the indexes of the instructions whose probes together fit into {@code bytes}, choosing those nearest to
     * the gates first. With no gates, nearness is measured from the method's entry and its exception handlers.
     */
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

    /**
     * Returns the chosen instructions from which every path stays on chosen instructions, up to and including the start
     * of the next line.
     */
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

    /**
     * Returns the numbers of the lines from which a step could miss the next line, if only the chosen instructions have
     * marks.
     */
    BitSet linesBeforeGaps(BitSet chosen) {
        BitSet covered = coveredToTheNextLine(chosen);
        BitSet lines = new BitSet();
        for (int index = covered.nextClearBit(0); index < code.size(); index = covered.nextClearBit(index + 1)) {
            lines.set(Math.max(code.line(index), 0));
        }
        return lines;
    }
}
