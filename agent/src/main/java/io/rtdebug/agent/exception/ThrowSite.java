package io.rtdebug.agent.exception;

import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.frame.FramePositions;
import io.rtdebug.agent.site.Site;
import io.rtdebug.console.jvm.WeakIdentityMap;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;

/**
 * Classifies the instruction at a trap, a handler that the agent has inserted to see exceptions. When a trap sees an
 * exception object that has been seen before, the kind of instruction tells whether the object is being thrown anew or
 * the earlier throw is continuing.
 */
enum ThrowSite {
    /**
     * The JVM itself throws here, or a {@code throw} throws a value that came neither from a handler nor from a caller.
     * So an exception object that has been seen before is being reused for a new throw.
     */
    THROWS_ANEW,
    /**
     * A {@code throw} of an exception that a handler caught or a caller passed in, or a call that is given such a
     * value.
     */
    MAY_RETHROW,
    /** Any other call. */
    CALLS;

    /** The abstract value, in the data-flow analysis, of anything that comes from a caught exception. */
    private static final BasicValue CAUGHT = new BasicValue(Type.getType(Throwable.class));

    private static final WeakIdentityMap<MethodCode, BitSet> RETHROWS = new WeakIdentityMap<>();

    static ThrowSite of(Site site) {
        for (FramePositions.Position at : FramePositions.known(site)) {
            MethodCode code = at.code();

            if (code.instruction(at.index()).getOpcode() == Opcodes.ATHROW) {
                return ofThrow(at);
            }
            if (!code.runsOtherCode(at.index())) {
                return THROWS_ANEW;
            }
            // The calls on one line share a trap, so check all of them.
            return rethrows(code).stream().anyMatch(index -> code.isCall(index) && code.line(index) == site.line())
                    ? MAY_RETHROW
                    : CALLS;
        }
        return CALLS;
    }

    static boolean isCall(Site site) {
        return FramePositions.known(site).stream().allMatch(at -> at.code().runsOtherCode(at.index()));
    }

    static ThrowSite ofThrow(FramePositions.Position at) {
        return rethrows(at.code()).get(at.index()) ? MAY_RETHROW : THROWS_ANEW;
    }

    private static BitSet rethrows(MethodCode code) {
        return RETHROWS.computeIfAbsent(code, () -> usesOfCaught(code));
    }

    /** Returns the indexes of the throws and calls that are given a caught exception, or a value derived from one. */
    private static BitSet usesOfCaught(MethodCode code) {
        Set<AbstractInsnNode> uses = new HashSet<>();
        try {
            new Analyzer<>(new CaughtTracker(uses)).analyze("java/lang/Object", code.node());
        } catch (AnalyzerException invalid) {
            // The JVM has verified the method, so ASM merely cannot analyse it. Only the uses found so far are known.
        }
        BitSet indexes = new BitSet();
        IntStream.range(0, code.size())
                .filter(it -> uses.contains(code.instruction(it)))
                .forEach(indexes::set);
        return indexes;
    }

    private static final class CaughtTracker extends BasicInterpreter {
        private final Set<AbstractInsnNode> uses;

        CaughtTracker(Set<AbstractInsnNode> uses) {
            super(Opcodes.ASM9);
            this.uses = uses;
        }

        @Override
        public BasicValue newExceptionValue(
                TryCatchBlockNode block, org.objectweb.asm.tree.analysis.Frame<BasicValue> frame, Type type) {
            return CAUGHT;
        }

        @Override
        public BasicValue newParameterValue(boolean isInstanceMethod, int slot, Type type) {
            return type.getDescriptor().matches("L.*(Throwable|Exception|Error);") ? CAUGHT : newValue(type);
        }

        @Override
        public @Nullable BasicValue unaryOperation(AbstractInsnNode instruction, BasicValue value)
                throws AnalyzerException {
            if (value == CAUGHT && instruction.getOpcode() == Opcodes.ATHROW) {
                uses.add(instruction);
            }
            return value == CAUGHT && instruction.getOpcode() == Opcodes.CHECKCAST
                    ? CAUGHT
                    : super.unaryOperation(instruction, value);
        }

        @Override
        public @Nullable BasicValue naryOperation(AbstractInsnNode call, List<? extends BasicValue> arguments)
                throws AnalyzerException {
            BasicValue result = super.naryOperation(call, arguments);
            if (!arguments.contains(CAUGHT)) {
                return result;
            }
            uses.add(call);
            return result != null && result.isReference() ? CAUGHT : result;
        }

        @Override
        public BasicValue merge(BasicValue one, BasicValue other) {
            return (one == CAUGHT && other.isReference()) || (other == CAUGHT && one.isReference())
                    ? CAUGHT
                    : super.merge(one, other);
        }
    }
}
