package io.rtdebug.agent.weave;

import io.rtdebug.agent.boot.bridge.HeapRecording;
import io.rtdebug.agent.code.Instructions;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.RecordedFields;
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
    /** The names of JDK methods that write to their first array argument, and keep no reference to it. */
    private static final Set<String> FILLERS = Set.of(
            "fill",
            "sort",
            "setAll",
            "parallelSort",
            "parallelSetAll",
            "parallelPrefix",
            "getChars",
            "read",
            "readFully",
            "readNBytes",
            "nextBytes",
            "toArray",
            "get");

    private static final int DEEPEST_REACHED = 3;

    private final ProbedClass probed;
    private final RecordedFields fields;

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
    void before(AbstractInsnNode instruction, boolean isBuilt, MethodVisitor out) {
        int opcode = instruction.getOpcode();
        if (Instructions.isArrayStore(opcode)) {
            String types = ELEMENTS.get(opcode - Opcodes.IASTORE);
            Type value = Type.getArgumentTypes("(" + types + ")V")[0];
            // array, index, value  becomes  array, index, value, array, index
            out.visitInsn(value.getSize() == 2 ? Opcodes.DUP2_X2 : Opcodes.DUP_X2);
            out.visitInsn(value.getSize() == 2 ? Opcodes.POP2 : Opcodes.POP);
            out.visitInsn(value.getSize() == 2 ? Opcodes.DUP2_X2 : Opcodes.DUP2_X1);
            call(out, "element", "(" + types + "I)" + value.getDescriptor());
        } else if (Instructions.isFieldWrite(instruction)) {
            FieldInsnNode write = (FieldInsnNode) instruction;
            if (isBuilt || opcode == Opcodes.PUTSTATIC || !write.owner.equals(probed.name())) {
                field(write, out);
            }
        } else if (instruction instanceof MethodInsnNode call && call.owner.startsWith("java/")) {
            recordWrittenArgument(call, out);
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
            copyFromBeneath(2, out);
            out.visitLdcInsn(field);
            call(out, "field", "(" + value + OBJECT + "I)" + value);
        } else {
            out.visitInsn(Opcodes.DUP2);
            out.visitLdcInsn(field);
            call(out, "field", "(" + OBJECT + value + "I)V");
        }
    }

    private static void recordWrittenArgument(MethodInsnNode call, MethodVisitor out) {
        Type[] parameters = Type.getArgumentTypes(call.desc);
        int target = writtenParameter(call, parameters);
        int above = 0;
        for (int index = target + 1; index < parameters.length; index++) {
            above += parameters[index].getSize();
        }
        // A reference that has three operand stack slots above it can be copied only if those slots hold three separate
        // values, with no long or double.
        if (target >= 0
                && (above < DEEPEST_REACHED
                        || (above == DEEPEST_REACHED && parameters.length - target > DEEPEST_REACHED))) {
            copyFromBeneath(above, out);
            call(out, "handed", "(" + OBJECT + ")V");
        }
    }

    /**
     * Returns the position of the argument whose contents a call writes to, or -1 if it is not known to write to any.
     */
    private static int writtenParameter(MethodInsnNode call, Type[] parameters) {
        if (call.name.equals("arraycopy") && call.owner.equals("java/lang/System")) {
            return 2;
        }
        if (call.name.startsWith("set")
                && parameters.length > 1
                && (call.owner.equals("java/lang/reflect/Field") || call.owner.equals("java/lang/reflect/Array"))) {
            return parameters[0].getSort() == Type.OBJECT ? 0 : -1;
        }
        for (int index = 0; FILLERS.contains(call.name) && index < parameters.length; index++) {
            if (parameters[index].getSort() == Type.ARRAY) {
                return index;
            }
        }
        return -1;
    }

    /** Pushes a copy of the reference that has {@code slots} slots above it on the operand stack. */
    private static void copyFromBeneath(int slots, MethodVisitor out) {
        int[] moves =
                switch (slots) {
                    case 0 -> new int[] {Opcodes.DUP};
                    case 1 -> new int[] {Opcodes.DUP2, Opcodes.POP};
                    case 2 -> new int[] {Opcodes.DUP2_X1, Opcodes.POP2, Opcodes.DUP_X2};
                    default -> new int[] {Opcodes.DUP2_X2, Opcodes.POP2, Opcodes.DUP2_X2, Opcodes.POP};
                };
        for (int move : moves) {
            out.visitInsn(move);
        }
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
