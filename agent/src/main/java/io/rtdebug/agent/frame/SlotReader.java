package io.rtdebug.agent.frame;

import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.agent.weave.MethodEnvelope;
import java.util.BitSet;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Reads a frame's variables from the local variable slots that the JVM reported, and decides which values can be
 * trusted.
 *
 * <p>JIT-compiled code drops a variable once nothing will read it, and may never allocate an object that does not
 * escape. In both cases the slot reads as zero or null, and a dropped variable still reads so after the frame has been
 * deoptimised. So a value other than zero or null can be trusted, but a zero or null is shown only if it can be proved
 * to be the real value.
 */
final class SlotReader {
    private final Activation activation;
    private final MethodCode code;
    private final int index;
    private @Nullable Liveness liveness;

    SlotReader(Activation activation, MethodCode code, int index) {
        this.activation = activation;
        this.code = code;
        this.index = index;
    }

    /** A value read from a slot. The wrapper distinguishes a null value from a slot that could not be read. */
    record Reading(@Nullable Object value) {}

    @Nullable
    Reading read(VariableLayout.Local local) {
        Reading reading = raw(local);
        return reading == null || !isZero(local) || isTrueZero(local) ? reading : null;
    }

    private @Nullable Reading raw(VariableLayout.Local local) {
        @Nullable Object[] slots = activation.slots();
        if (local.slot() >= slots.length) {
            return null;
        }
        if (!SlotValues.isReference(local.descriptor())) {
            Long bits = bits(local);
            return bits == null ? null : new Reading(SlotValues.fromBits(local.descriptor(), bits));
        }
        Object value = slots[local.slot()];
        if (value == null) {
            return new Reading(null);
        }
        Class<?> type = SlotValues.resolve(local.descriptor(), activation.type());
        return LiveStack.isPrimitive(value) || type == null || !type.isInstance(value) ? null : new Reading(value);
    }

    private @Nullable Long bits(VariableLayout.Local local) {
        boolean wide = local.descriptor().equals("J") || local.descriptor().equals("D");
        return LiveStack.bits(activation.slots(), local.slot(), wide);
    }

    private boolean isZero(VariableLayout.Local local) {
        return SlotValues.isReference(local.descriptor())
                ? activation.slots()[local.slot()] == null
                : Long.valueOf(0).equals(bits(local));
    }

    /**
     * Returns whether the frame is certain never to have run compiled code. The agent's instrumentation stores 1 in an
     * extra slot, the canary, on entry to the method, and compiled code drops that value. So a canary that still holds
     * 1 shows that the frame has only been interpreted.
     */
    private boolean wasNeverCompiled() {
        Long canary = LiveStack.bits(activation.slots(), code.node().maxLocals, false);
        return !activation.compiled() && Long.valueOf(1).equals(canary);
    }

    private boolean isTrueZero(VariableLayout.Local local) {
        if (wasNeverCompiled()) {
            return true;
        }
        if (liveness == null) {
            liveness = new Liveness(
                    code,
                    MethodEnvelope.hasEnvelope(code, activation.slots().length)
                            && !MethodEnvelope.isSparse(code, activation.slots().length)
                            && code.instruction(index) instanceof MethodInsnNode
                            && !code.startsLine(index));
        }
        BitSet region = liveness.sinceLastWrite(index, local.slot());
        // The zero is real if the bytecode always stores a zero in the slot. That is no proof in a method that is
        // instrumented to let the user assign locals, since the user may have changed the value.
        if (!MethodEnvelope.hasEnvelope(code, activation.slots().length)
                && isAlwaysSetToZero(liveness, region, local.slot())) {
            return true;
        }
        if (activation.compiled()) {
            return !SlotValues.isReference(local.descriptor()) && liveness.isLive(index, local.slot());
        }
        return liveness.isLive(index, local.slot()) || hasWitness(liveness, region, local.slot());
    }

    private boolean isAlwaysSetToZero(Liveness liveness, BitSet region, int slot) {
        return !region.get(0)
                && region.stream().filter(at -> liveness.writes(at, slot)).allMatch(at -> {
                    // A label just before the store is a join point, where another value may arrive. A label has no
                    // opcode, so it fails the test below.
                    int before = code.instruction(at).getPrevious().getOpcode();
                    return code.instruction(at) instanceof VarInsnNode
                            && (before == Opcodes.ACONST_NULL
                                    || before == Opcodes.ICONST_0
                                    || before == Opcodes.LCONST_0
                                    || before == Opcodes.FCONST_0
                                    || before == Opcodes.DCONST_0);
                });
    }

    // Looks for a witness: another variable that the JIT would have dropped wherever it could have dropped the given
    // slot. If the witness still has a non-zero value, then the given slot was not dropped either.
    private boolean hasWitness(Liveness liveness, BitSet region, int slot) {
        for (VariableLayout.Local other : code.scope(index).locals()) {
            boolean isThis = !code.isStatic() && other.slot() == 0;
            if (!isThis && raw(other) != null && !isZero(other)) {
                IntPredicate spoils = at -> liveness.writes(at, other.slot())
                        || (!liveness.writes(at, slot)
                                && !liveness.isLive(at, slot)
                                && liveness.isLive(at, other.slot()));
                if (region.stream().noneMatch(spoils)) {
                    return true;
                }
            }
        }
        return false;
    }
}
