package io.rtdebug.agent.weave;

import io.rtdebug.agent.boot.bridge.ArrayRecording;
import io.rtdebug.agent.boot.bridge.HeapRecording;
import io.rtdebug.agent.code.ArrayCalls;
import io.rtdebug.agent.code.Instructions;
import io.rtdebug.agent.code.OperandCopies;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.RecordedFields;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MultiANewArrayInsnNode;

/**
 * Writes the calls that record what an instruction does to the heap, so that the user can step backwards. The calls add
 * no branch and no local variable.
 */
final class HeapRecordInserter {
    private static final String HEAP = Type.getInternalName(HeapRecording.class);
    private static final String OBJECT = "Ljava/lang/Object;";
    /**
     * The type descriptors of the stored value and of the array, joined, for each array store opcode from
     * {@code IASTORE} on.
     */
    private static final List<String> ELEMENTS =
            List.of("I[I", "J[J", "F[F", "D[D", OBJECT + "[" + OBJECT, "I" + OBJECT, "I[C", "I[S");
    /** The JDK classes that only read the arrays they are given, apart from the methods named like {@code getChars}. */
    private static final Set<String> READERS = Set.of(
            "java/lang/String",
            "java/lang/StringBuilder",
            "java/lang/Class",
            "java/util/Objects",
            "java/util/List",
            "java/util/Set",
            "java/util/stream/Stream",
            "java/io/PrintStream",
            "java/io/OutputStream",
            "java/io/Writer",
            // Its methods that change an array record that themselves.
            "java/util/Arrays");

    private final ProbedClass probed;
    private final RecordedFields fields;

    /** The line of the latest call that may have gone to a library, and used up the ration for the JDK's writes. */
    private int lineOfLibraryCall = Integer.MIN_VALUE;

    HeapRecordInserter(ProbedClass probed, RecordedFields fields) {
        this.probed = probed;
        this.fields = fields;
    }

    /**
     * Writes the calls that go before an instruction.
     *
     * @param isBuilt false in a constructor before its {@code super(...)} or {@code this(...)} call, where {@code this}
     *     cannot be passed to a method
     */
    void before(AbstractInsnNode instruction, int line, boolean isBuilt, MethodVisitor out) {
        int opcode = instruction.getOpcode();
        if (Instructions.isArrayStore(opcode)) {
            String types = ELEMENTS.get(opcode - Opcodes.IASTORE);
            Type value = Type.getArgumentTypes("(" + types + ")V")[0];
            OperandCopies.ofArrayStore(value.getSize() == 2, out);

            call(out, "element", "(" + types + "I)" + value.getDescriptor());
        } else if (Instructions.isFieldWrite(instruction)) {
            FieldInsnNode write = (FieldInsnNode) instruction;
            if (isBuilt || opcode == Opcodes.PUTSTATIC || !write.owner.equals(probed.name())) {
                field(write, out);
            }
        } else if (instruction instanceof MethodInsnNode call) {
            if (!call.owner.startsWith("java/") && !call.owner.equals(probed.name())) {
                lineOfLibraryCall = line;
            } else if (line == lineOfLibraryCall
                    && (call.owner.startsWith("java/util/") || call.owner.startsWith("java/lang/StringBu"))) {
                call(out, "endGap", "()V");
            }
            arrayArguments(call, out);
        }
    }

    void after(AbstractInsnNode instruction, MethodVisitor out) {
        if (instruction.getOpcode() == Opcodes.NEWARRAY || instruction.getOpcode() == Opcodes.ANEWARRAY) {
            out.visitInsn(Opcodes.DUP);
            call(out, "newArray", "(" + OBJECT + ")V");
        } else if (instruction instanceof MultiANewArrayInsnNode arrays) {
            out.visitInsn(Opcodes.DUP);
            out.visitIntInsn(Opcodes.SIPUSH, arrays.dims);
            call(out, "newArrays", "(" + OBJECT + "I)V");
        } else if (instruction instanceof MethodInsnNode call) {
            if (isCompared(call) && !slotsAboveArrays(call).isEmpty()) {
                ArrayCalls.change(out, "changed", "", ArrayRecording.CALL);
            }
            ArrayCalls.recordResult(call.owner, call.name, call.desc, out);
        }
    }

    private void field(FieldInsnNode write, MethodVisitor out) {
        int number = fields.number(probed, write);
        if (number == RecordedFields.NONE) {
            return;
        }
        Type type = Type.getType(write.desc);
        String value = onStack(type);
        int field =
                number << HeapRecording.SIZE_BITS | ("ZB".contains(write.desc) ? 0 : "CS".contains(write.desc) ? 1 : 2);
        if (write.getOpcode() == Opcodes.PUTSTATIC) {
            out.visitInsn(type.getSize() == 2 ? Opcodes.DUP2 : Opcodes.DUP);
            out.visitFieldInsn(Opcodes.GETSTATIC, write.owner, write.name, write.desc);
            out.visitLdcInsn(write.name);
            out.visitLdcInsn(field);
            call(out, "staticField", "(" + value + value + "Ljava/lang/String;I)V");
        } else if (type.getSize() == 2) {
            OperandCopies.fromBeneath(2, out);
            out.visitLdcInsn(field);
            call(out, "field", "(" + value + OBJECT + "I)" + value);
        } else {
            out.visitInsn(Opcodes.DUP2);
            out.visitLdcInsn(field);
            call(out, "field", "(" + OBJECT + value + "I)V");
        }
    }

    /**
     * Records that a call may change the arrays that it is given. What the JDK does to the last of them is compared.
     * Any other callee is most likely recorded itself, so the array is only noted as handed over.
     */
    private void arrayArguments(MethodInsnNode call, MethodVisitor out) {
        if (ArrayCalls.isArraycopy(call.owner, call.name)) {
            call.owner = ArrayCalls.RECORDING;
            return;
        }
        List<Integer> depths = slotsAboveArrays(call);
        for (int at = depths.size() - 1; at >= 0; at--) {
            OperandCopies.fromBeneath(depths.get(at), out);
            if (at == 0 && isCompared(call)) {
                ArrayCalls.change(out, "changing", OBJECT, ArrayRecording.CALL);
            } else {
                out.visitLdcInsn(call.name.hashCode());
                call(out, "handed", "(" + OBJECT + "I)V");
            }
        }
    }

    /** Returns whether a call is one of the JDK's that has done with its arrays when it returns. */
    private static boolean isCompared(MethodInsnNode call) {
        return call.owner.startsWith("java/") && !call.name.equals("wrap");
    }

    /**
     * Returns whether a library's method is one that nearly every program gives arrays to, and that changes none of
     * them.
     */
    private static boolean isAssertionOrKotlinList(MethodInsnNode call) {
        return call.owner.startsWith("kotlin/")
                ? call.name.startsWith("checkNotNull") || call.name.endsWith("Of")
                : call.name.startsWith("assert");
    }

    /**
     * Returns how many operand stack slots lie above each array argument that a call may change, last argument first.
     */
    private List<Integer> slotsAboveArrays(MethodInsnNode call) {
        // A library may change an array that it takes as an Object. Of the JDK, only reflection does.
        boolean takesObjects = !call.owner.startsWith("java/")
                || (call.owner.equals("java/lang/reflect/Array") && call.name.startsWith("set"));
        if (call.owner.equals(ArrayCalls.RECORDING)
                || call.owner.equals(probed.name())
                || isAssertionOrKotlinList(call)
                || (READERS.contains(call.owner) && !call.name.equals("getChars") && !call.name.equals("getBytes"))) {
            return List.of();
        }
        Type[] parameters = Type.getArgumentTypes(call.desc);
        List<Integer> depths = new ArrayList<>();
        for (int index = parameters.length - 1, above = 0; index >= 0; above += parameters[index--].getSize()) {
            boolean isReached = above < OperandCopies.DEEPEST
                    || (above == OperandCopies.DEEPEST && parameters.length - 1 - index == above);
            if (isReached
                    && (parameters[index].getSort() == Type.ARRAY
                            || (takesObjects
                                    && parameters[index].getDescriptor().equals(OBJECT)
                                    && (index == 0 || !isCompared(call))))) {
                depths.add(above);
            }
        }
        return depths;
    }

    /** Returns the descriptor under which a value of this type is passed to the recording methods; empty for void. */
    static String onStack(Type type) {
        return switch (type.getSort()) {
            case Type.VOID -> "";
            case Type.LONG, Type.FLOAT, Type.DOUBLE -> type.getDescriptor();
            case Type.OBJECT, Type.ARRAY -> "Ljava/lang/Object;";
            default -> "I";
        };
    }

    private static void call(MethodVisitor out, String name, String descriptor) {
        out.visitMethodInsn(Opcodes.INVOKESTATIC, HEAP, name, descriptor, false);
    }
}
