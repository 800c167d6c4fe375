package io.rtdebug.agent.code;

import io.rtdebug.agent.classes.ClassHierarchy;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.Interpreter;

/**
 * Infers the verifier's state before each instruction of a method that has no stack map frames. The states give only
 * the kind of each value: a primitive, an object of unknown class, or an object whose constructor has not run.
 */
final class InferredKinds extends BasicInterpreter {
    private final MethodCode code;

    /** An object whose constructor has not run. */
    private static final class Unbuilt extends BasicValue {
        /** The entry that represents this object in an ASM stack map frame. */
        final Object entry;

        // ASM treats values as equal if their types are equal, so each NEW needs a made-up type of its own.
        Unbuilt(Object entry, int place) {
            super(Type.getObjectType("unbuilt" + place));
            this.entry = entry;
        }
    }

    /**
     * The analyser's model of the locals and the operand stack. After a constructor call, it marks every copy of the
     * constructed object as initialised.
     */
    private static final class BuildingFrame extends Frame<BasicValue> {
        BuildingFrame(int locals, int stack) {
            super(locals, stack);
        }

        @Override
        public void execute(AbstractInsnNode instruction, Interpreter<BasicValue> interpreter)
                throws AnalyzerException {
            BasicValue built = instruction instanceof MethodInsnNode call && call.name.equals("<init>")
                    ? getStack(getStackSize() - 1 - Type.getArgumentCount(call.desc))
                    : null;
            super.execute(instruction, interpreter);
            for (int slot = 0; built != null && slot < getLocals(); slot++) {
                setLocal(slot, built.equals(getLocal(slot)) ? BasicValue.REFERENCE_VALUE : getLocal(slot));
            }
            for (int i = 0; built != null && i < getStackSize(); i++) {
                setStack(i, built.equals(getStack(i)) ? BasicValue.REFERENCE_VALUE : getStack(i));
            }
        }
    }

    private InferredKinds(MethodCode code) {
        super(Opcodes.ASM9);
        this.code = code;
    }

    /** Returns the state before each instruction, with null for an instruction that cannot be reached. */
    static @Nullable VerifierState[] of(MethodCode code) {
        Analyzer<BasicValue> analyzer = new Analyzer<>(new InferredKinds(code)) {
            @Override
            protected Frame<BasicValue> newFrame(int locals, int stack) {
                return new BuildingFrame(locals, stack);
            }

            @Override
            protected Frame<BasicValue> newFrame(Frame<? extends BasicValue> frame) {
                return newFrame(frame.getLocals(), frame.getMaxStackSize()).init(frame);
            }
        };
        Frame<BasicValue>[] frames;
        try {
            frames = analyzer.analyze(code.owner(), code.node());
        } catch (AnalyzerException e) {
            throw new UnsafeToProbe("its code cannot be analysed (" + e.getMessage() + ")");
        }
        @Nullable VerifierState[] states = new VerifierState[code.size()];
        for (int index = 0; index < states.length; index++) {
            Frame<BasicValue> frame = frames[code.node().instructions.indexOf(code.instruction(index))];
            states[index] = frame == null ? null : stateOf(frame);
        }
        return states;
    }

    private static VerifierState stateOf(Frame<BasicValue> frame) {
        List<Object> locals = new ArrayList<>();
        for (int slot = 0; slot < frame.getLocals(); slot++) {
            locals.add(entryOf(frame.getLocal(slot)));
        }
        List<Object> stack = new ArrayList<>();
        for (int i = 0; i < frame.getStackSize(); i++) {
            stack.add(entryOf(frame.getStack(i)));
        }
        return new VerifierState(locals, VerifierState.slots(stack));
    }

    private static Object entryOf(BasicValue value) {
        if (value instanceof Unbuilt unbuilt) {
            return unbuilt.entry;
        }
        if (value.getType() == null || value.equals(BasicValue.RETURNADDRESS_VALUE)) {
            return Opcodes.TOP;
        }
        return value.isReference() ? VerifierState.ANY_REFERENCE : VerifierState.typeOf(value.getType());
    }

    @Override
    public BasicValue newParameterValue(boolean isInstanceMethod, int slot, Type type) {
        return slot == 0 && code.name().equals("<init>") && !code.owner().equals(ClassHierarchy.OBJECT)
                ? new Unbuilt(Opcodes.UNINITIALIZED_THIS, -1)
                : newValue(type);
    }

    @Override
    public BasicValue newOperation(AbstractInsnNode instruction) throws AnalyzerException {
        return instruction.getOpcode() == Opcodes.NEW
                ? new Unbuilt(
                        instruction.getPrevious(), code.node().instructions.indexOf(instruction))
                : super.newOperation(instruction);
    }
}
