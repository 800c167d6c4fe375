package io.rtdebug.console.past;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MultiANewArrayInsnNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.Interpreter;

/**
 * One call of a method that is being interpreted. ASM's {@link Frame} moves values between the local variables and the
 * operand stack, and asks this class for the result of each instruction.
 */
final class Activation extends Interpreter<Slot> {
    private static final Slot NOTHING = Slot.of(null);

    /** The descriptor of the element type for each operand of {@code NEWARRAY}, from {@code T_BOOLEAN} on. */
    private static final String PRIMITIVES = "ZCFDBSIJ";

    final CodeClass.Method method;
    final @Nullable Activation caller;
    private final Machine machine;
    private final Heap heap;
    private final CodeClass owner;
    AbstractInsnNode current;
    private @Nullable AbstractInsnNode next;
    private Slot result = NOTHING;

    Activation(Machine machine, CodeClass.Method method, @Nullable Activation caller) {
        super(Opcodes.ASM9);
        this.machine = machine;
        this.method = method;
        this.caller = caller;
        heap = machine.heap;
        owner = method.owner;
        current = method.node.instructions.getFirst();
    }

    /** @param arguments the receiver, if the method has one, and then the arguments */
    @Nullable
    Object run(List<@Nullable Object> arguments) {
        Frame<Slot> frame = new Frame<>(method.node.maxLocals, method.node.maxStack);
        int receivers = arguments.size() - method.parameters.length;
        for (int index = 0, local = 0; index < arguments.size(); index++) {
            Object argument = arguments.get(index);
            Slot slot = index < receivers ? Slot.of(argument) : Slot.of(argument, method.parameters[index - receivers]);
            frame.setLocal(local, slot);
            local += slot.getSize();
        }
        for (AbstractInsnNode instruction = current; instruction != null; instruction = next) {
            current = instruction;
            next = instruction.getNext();
            try {
                step(instruction, frame);
            } catch (Raised raised) {
                machine.noteThrown(raised.exception);
                next = handlerFor(raised);
                frame.clearStack();
                frame.push(Slot.of(raised.exception));
            }
        }
        return result.as(method.result);
    }

    private void step(AbstractInsnNode instruction, Frame<Slot> frame) {
        int opcode = instruction.getOpcode();
        if (opcode == Opcodes.GOTO) {
            jumpIf(true);
        } else if (opcode == Opcodes.RETURN) {
            next = null;
        } else if (opcode >= 0) {
            machine.countStep();
            try {
                frame.execute(instruction, this);
            } catch (AnalyzerException malformed) {
                throw Library.cannotRun("the code of " + method.title() + " cannot be followed");
            }
        }
    }

    private LabelNode handlerFor(Raised raised) {
        InsnList code = method.node.instructions;
        int at = code.indexOf(current);
        for (TryCatchBlockNode block : method.node.tryCatchBlocks) {
            if (code.indexOf(block.start) <= at
                    && at < code.indexOf(block.end)
                    && (block.type == null || owner.load(block.type).isInstance(raised.exception))) {
                return block.handler;
            }
        }
        throw raised;
    }

    private Slot jumpIf(boolean isTaken) {
        if (isTaken) {
            machine.countStep();
            next = ((JumpInsnNode) current).label;
        }
        return NOTHING;
    }

    StackTraceElement place() {
        AbstractInsnNode before = current;
        while (before != null && !(before instanceof LineNumberNode)) {
            before = before.getPrevious();
        }
        int line = before instanceof LineNumberNode number ? number.line : -1;
        return new StackTraceElement(owner.type.getName(), method.node.name, owner.node.sourceFile, line);
    }

    @Override
    public Slot newValue(@Nullable Type type) {
        return NOTHING;
    }

    @Override
    public Slot newOperation(AbstractInsnNode instruction) {
        int opcode = instruction.getOpcode();
        return switch (opcode) {
            case Opcodes.ACONST_NULL -> NOTHING;
            case Opcodes.LCONST_0, Opcodes.LCONST_1 -> Slot.ofNumber((long) (opcode - Opcodes.LCONST_0));
            case Opcodes.FCONST_0, Opcodes.FCONST_1, Opcodes.FCONST_2 ->
                Slot.ofNumber((float) (opcode - Opcodes.FCONST_0));
            case Opcodes.DCONST_0, Opcodes.DCONST_1 -> Slot.ofNumber((double) (opcode - Opcodes.DCONST_0));
            case Opcodes.BIPUSH, Opcodes.SIPUSH -> Slot.ofNumber(((IntInsnNode) instruction).operand);
            case Opcodes.LDC -> constant(((LdcInsnNode) instruction).cst);
            case Opcodes.GETSTATIC -> read((FieldInsnNode) instruction, null);
            case Opcodes.NEW -> Slot.of(machine.allocate(typeOf(instruction)));
            case Opcodes.JSR -> throw Library.cannotRun(method.title() + " has code from before Java 6");
            default -> Slot.ofNumber(opcode - Opcodes.ICONST_0);
        };
    }

    private Slot constant(Object constant) {
        if (constant instanceof Number number) {
            return Slot.ofNumber(number);
        }
        if (constant instanceof Type type && type.getSort() != Type.METHOD) {
            return Slot.of(owner.load(type));
        }
        if (constant instanceof String text) {
            return Slot.of(text.intern());
        }
        if (constant instanceof ConstantDynamic dynamic && dynamic.getName().equals("$jacocoData")) {
            return Slot.of(machine.coverageFlags());
        }
        throw Library.cannotRun(method.title() + " has a constant that is computed by code");
    }

    private Class<?> typeOf(AbstractInsnNode instruction) {
        return owner.load(((TypeInsnNode) instruction).desc);
    }

    @Override
    public Slot copyOperation(AbstractInsnNode instruction, Slot value) {
        return value;
    }

    @Override
    public Slot unaryOperation(AbstractInsnNode instruction, Slot operand) {
        int opcode = instruction.getOpcode();
        Object value = operand.value();
        switch (opcode) {
            case Opcodes.PUTSTATIC -> write((FieldInsnNode) instruction, null, operand);
            case Opcodes.CHECKCAST -> Raised.unlessInstance(typeOf(instruction), value);
            case Opcodes.ATHROW -> throw new Raised((Throwable) Raised.unlessNull(value, "throw an exception"));
            // No lock is needed, since the recorded heap cannot change.
            case Opcodes.MONITORENTER, Opcodes.MONITOREXIT -> Raised.unlessNull(value, "take a lock");
            case Opcodes.TABLESWITCH, Opcodes.LOOKUPSWITCH -> next = caseFor(instruction, operand.asInt());
            case Opcodes.IRETURN, Opcodes.LRETURN, Opcodes.FRETURN, Opcodes.DRETURN, Opcodes.ARETURN -> next = null;
            default -> {
                return compute(instruction, operand);
            }
        }
        return operand;
    }

    private Slot compute(AbstractInsnNode instruction, Slot operand) {
        int opcode = instruction.getOpcode();
        Object value = operand.value();
        return switch (opcode) {
            case Opcodes.IINC -> Slot.ofNumber(operand.asInt() + ((IincInsnNode) instruction).incr);
            case Opcodes.IFNULL, Opcodes.IFNONNULL -> jumpIf((value == null) == (opcode == Opcodes.IFNULL));
            case Opcodes.GETFIELD -> read((FieldInsnNode) instruction, value);
            case Opcodes.INSTANCEOF -> Slot.ofNumber(typeOf(instruction).isInstance(value) ? 1 : 0);
            case Opcodes.ARRAYLENGTH ->
                Slot.ofNumber(Array.getLength(Raised.unlessNull(value, "read the length of an array")));
            case Opcodes.ANEWARRAY -> Slot.of(newArray(typeOf(instruction).arrayType(), List.of(operand)));
            case Opcodes.NEWARRAY -> {
                char element = PRIMITIVES.charAt(((IntInsnNode) instruction).operand - Opcodes.T_BOOLEAN);
                yield Slot.of(newArray(owner.load("[" + element), List.of(operand)));
            }
            default ->
                opcode >= Opcodes.IFEQ
                        ? jumpIf(Arithmetic.jumps(opcode, operand.asInt(), 0))
                        : Arithmetic.unary(opcode, operand.number());
        };
    }

    private static LabelNode caseFor(AbstractInsnNode instruction, int key) {
        if (instruction instanceof TableSwitchInsnNode table) {
            return key < table.min || key > table.max ? table.dflt : table.labels.get(key - table.min);
        }
        LookupSwitchInsnNode lookup = (LookupSwitchInsnNode) instruction;
        int index = lookup.keys.indexOf(key);
        return index < 0 ? lookup.dflt : lookup.labels.get(index);
    }

    private Object newArray(Class<?> type, List<? extends Slot> lengths) {
        int length = lengths.get(0).asInt();
        if (length < 0) {
            throw new Raised(new NegativeArraySizeException(Integer.toString(length)));
        }
        Object array = heap.made(Array.newInstance(type.getComponentType(), length));
        for (int index = 0; lengths.size() > 1 && index < length; index++) {
            Array.set(array, index, newArray(type.getComponentType(), lengths.subList(1, lengths.size())));
        }
        return array;
    }

    @Override
    public Slot binaryOperation(AbstractInsnNode instruction, Slot left, Slot right) {
        int opcode = instruction.getOpcode();
        if (opcode <= Opcodes.SALOAD) {
            Object element = heap.read(Heap.element(left.value(), right.asInt()));
            return opcode == Opcodes.AALOAD ? Slot.of(element) : Slot.of(element, Type.INT_TYPE);
        }
        if (opcode == Opcodes.PUTFIELD) {
            write((FieldInsnNode) instruction, left.value(), right);
            return NOTHING;
        }
        if (opcode >= Opcodes.IF_ACMPEQ) {
            return jumpIf((left.value() == right.value()) == (opcode == Opcodes.IF_ACMPEQ));
        }
        return opcode >= Opcodes.IF_ICMPEQ
                ? jumpIf(Arithmetic.jumps(opcode, left.asInt(), right.asInt()))
                : Arithmetic.binary(opcode, left.number(), right.number());
    }

    @Override
    public Slot ternaryOperation(AbstractInsnNode instruction, Slot array, Slot index, Slot value) {
        heap.store(Heap.element(array.value(), index.asInt()), value.value());
        return NOTHING;
    }

    @Override
    public Slot naryOperation(AbstractInsnNode instruction, List<? extends Slot> operands) {
        if (instruction instanceof MultiANewArrayInsnNode arrays) {
            return Slot.of(newArray(owner.load(arrays.desc), operands));
        }
        String descriptor =
                instruction instanceof MethodInsnNode call ? call.desc : ((InvokeDynamicInsnNode) instruction).desc;
        Type[] parameters = Type.getArgumentTypes(descriptor);
        int receivers = operands.size() - parameters.length;
        List<@Nullable Object> arguments = new ArrayList<>(operands.size());
        for (Slot operand : operands) {
            int index = arguments.size() - receivers;
            arguments.add(index < 0 ? operand.value() : operand.as(parameters[index]));
        }
        Object returned = instruction instanceof MethodInsnNode call
                ? machine.call(owner, call, arguments)
                : new DynamicCalls(machine, owner, (InvokeDynamicInsnNode) instruction).call(arguments);
        return Slot.of(returned, Type.getReturnType(descriptor));
    }

    @Override
    public void returnOperation(AbstractInsnNode instruction, Slot value, @Nullable Slot expected) {
        result = value;
    }

    @Override
    public Slot merge(Slot one, Slot other) {
        throw new UnsupportedOperationException("only ASM's analyser merges values");
    }

    private Slot read(FieldInsnNode use, @Nullable Object object) {
        return Slot.of(machine.read(owner, use, object), Type.getType(use.desc));
    }

    private void write(FieldInsnNode use, @Nullable Object object, Slot value) {
        machine.write(owner, use, object, value.as(Type.getType(use.desc)));
    }
}
