package io.rtdebug.agent.patch;

import io.rtdebug.agent.boot.bridge.ArrayRecording;
import io.rtdebug.agent.boot.bridge.JdkRecording;
import io.rtdebug.agent.boot.bridge.Recording;
import io.rtdebug.agent.code.ArrayCalls;
import io.rtdebug.agent.code.OperandCopies;
import io.rtdebug.console.model.Past;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Inserts the calls that record writes into one method of a class that {@code ContainerPatch} patches. */
final class ContainerWrites extends MethodVisitor {
    static final String BUILDER = "java/lang/AbstractStringBuilder";
    static final String FIELD = "java/lang/reflect/Field";
    static final String SYSTEM = "java/lang/System";
    static final String LOCALE = "java/util/Locale";
    private static final String ARRAYS = "java/util/Arrays";
    private static final String RECORDING = "java/lang/RtdebugJdkRecording";
    private static final String OBJECT = "Ljava/lang/Object;";
    private static final int STACK = 4;

    /** The methods of a string builder that change its text from the index in their first argument, or all of it. */
    private static final Set<String> CUTS =
            Set.of("setLength", "setCharAt", "delete", "deleteCharAt", "replace", "insert", "reverse");

    private final Class<?> type;
    private final String name;
    private final Set<Class<?>> holders;
    private final boolean isStatic;
    private final String method;
    private final String descriptor;

    /** How many objects the method has allocated whose constructors it has not called yet. */
    private int unbuilt;

    /** @param holders the classes whose fields are recorded */
    ContainerWrites(
            MethodVisitor out, Class<?> type, Set<Class<?>> holders, int access, String method, String descriptor) {
        super(Opcodes.ASM9, out);
        this.type = type;
        this.holders = holders;
        this.method = method;
        this.descriptor = descriptor;
        name = Type.getInternalName(type);
        isStatic = (access & Opcodes.ACC_STATIC) != 0;
    }

    /** Returns the names of the methods of a class that need the patch, or an empty set if any of them may. */
    static Set<String> methodsToPatch(String className) {
        return switch (className) {
            case ARRAYS -> Set.of("fill", "sort", "setAll", "parallelSort", "parallelSetAll", "parallelPrefix");
            case LOCALE -> Set.of("setDefault");
            case SYSTEM -> Set.of("gc");
            case FIELD ->
                Set.of(
                        "set",
                        "setBoolean",
                        "setByte",
                        "setChar",
                        "setShort",
                        "setInt",
                        "setLong",
                        "setFloat",
                        "setDouble");
            default -> Set.of();
        };
    }

    /** Returns whether each write to an array is recorded. Otherwise the method's effect is recorded as a whole. */
    private boolean recordsElements() {
        return !name.startsWith("java/lang/") && !name.equals(ARRAYS) && !name.equals(LOCALE);
    }

    @Override
    public void visitCode() {
        super.visitCode();
        if (name.equals(SYSTEM)) {
            super.visitMethodInsn(Opcodes.INVOKESTATIC, "java/lang/RtdebugRecording", "collecting", "()V", false);
        } else if (name.equals(LOCALE)) {
            call("settingLocale", "()V");
        } else if (name.equals(FIELD)) {
            super.visitVarInsn(Opcodes.ALOAD, 0);
            super.visitVarInsn(Opcodes.ALOAD, 1);
            call("reflecting", "(L" + FIELD + ";" + OBJECT + ")V");
        } else if (name.equals(BUILDER) && !isStatic && CUTS.contains(method)) {
            super.visitVarInsn(Opcodes.ALOAD, 0);
            if (descriptor.startsWith("(I")) {
                super.visitVarInsn(Opcodes.ILOAD, 1);
            } else {
                super.visitInsn(Opcodes.ICONST_0);
            }
            call("cutting", "(Ljava/lang/CharSequence;I)V");
        } else if (name.equals(ARRAYS)) {
            Type[] parameters = Type.getArgumentTypes(descriptor);
            boolean hasRange = parameters.length > 2;
            super.visitVarInsn(Opcodes.ALOAD, 0);
            for (int slot = 1; hasRange && slot <= 2; slot++) {
                super.visitVarInsn(Opcodes.ILOAD, slot);
            }
            ArrayCalls.change(mv, "changing", OBJECT + (hasRange ? "II" : ""), kindOfChange());
        }
    }

    private int kindOfChange() {
        return method.equals("fill") ? ArrayRecording.FILL : ArrayRecording.SORT;
    }

    @Override
    public void visitInsn(int opcode) {
        if (opcode == Opcodes.RETURN && name.equals(ARRAYS)) {
            ArrayCalls.change(mv, "changed", "", kindOfChange());
        } else if ((opcode == Opcodes.AASTORE || opcode == Opcodes.LASTORE) && recordsElements()) {
            String value = opcode == Opcodes.LASTORE ? "J" : OBJECT;
            OperandCopies.ofArrayStore(opcode == Opcodes.LASTORE, mv);
            call("element", "(" + value + "[" + value + "I)" + value);
        }
        super.visitInsn(opcode);
    }

    @Override
    public void visitTypeInsn(int opcode, String operand) {
        super.visitTypeInsn(opcode, operand);
        unbuilt += opcode == Opcodes.NEW ? 1 : 0;
        recordNewArray(opcode == Opcodes.ANEWARRAY);
    }

    @Override
    public void visitIntInsn(int opcode, int operand) {
        super.visitIntInsn(opcode, operand);
        recordNewArray(opcode == Opcodes.NEWARRAY);
    }

    private void recordNewArray(boolean isOne) {
        if (isOne && recordsElements()) {
            super.visitInsn(Opcodes.DUP);
            call("made", "(" + OBJECT + ")V");
        }
    }

    @Override
    public void visitFieldInsn(int opcode, String owner, String fieldName, String fieldType) {
        int offset = opcode != Opcodes.PUTFIELD
                        || Past.DISPENSABLE.contains(fieldName)
                        || (name.equals(BUILDER) && !fieldName.equals("count"))
                ? 0
                : offsetOf(load(owner), fieldName);
        if (offset != 0 && fieldType.equals("J")) {
            OperandCopies.fromBeneath(2, mv);
            super.visitLdcInsn(offset);
            call("field", "(J" + OBJECT + "I)J");
        } else if (offset != 0 && (fieldType.length() > 1 || fieldType.equals("I") || fieldType.equals("Z"))) {
            super.visitInsn(Opcodes.DUP2);
            super.visitLdcInsn(offset);
            call(
                    fieldType.equals("Z") ? "flag" : "field",
                    "(" + OBJECT + (fieldType.length() > 1 ? OBJECT : "I") + "I)V");
        }
        super.visitFieldInsn(opcode, owner, fieldName, fieldType);
    }

    private static @Nullable Class<?> load(String owner) {
        try {
            return Class.forName(owner.replace('/', '.'), false, null);
        } catch (ClassNotFoundException missing) {
            return null;
        }
    }

    /** Returns the offset of a field that is to be recorded, or zero for any other field. */
    private int offsetOf(@Nullable Class<?> owner, String fieldName) {
        Field field = field(owner, fieldName);
        return field == null || Modifier.isFinal(field.getModifiers())
                ? 0
                : Recording.offset(field.getDeclaringClass(), fieldName);
    }

    private @Nullable Field field(@Nullable Class<?> owner, String fieldName) {
        for (Class<?> next = owner; next != null && holders.contains(next); next = next.getSuperclass()) {
            for (Field field : next.getDeclaredFields()) {
                if (field.getName().equals(fieldName)) {
                    return field;
                }
            }
        }
        return null;
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String callee, String calleeType, boolean isInterface) {
        if (ArrayCalls.isArraycopy(owner, callee) && recordsElements()) {
            ArrayCalls.call(mv, callee, calleeType);
            return;
        }
        if (callee.equals("copyOf") && calleeType.equals("([" + OBJECT + "I)[" + OBJECT) && method.equals("grow")) {
            // array, length  becomes  array, array, length
            for (int move : new int[] {Opcodes.SWAP, Opcodes.DUP_X1, Opcodes.SWAP}) {
                super.visitInsn(move);
            }
            super.visitMethodInsn(opcode, owner, callee, calleeType, isInterface);
            super.visitInsn(Opcodes.DUP_X1);
            call("copied", "(" + OBJECT + OBJECT + ")V");
            return;
        }
        boolean isAtomic = (owner.equals("jdk/internal/misc/Unsafe") || owner.equals("java/lang/invoke/VarHandle"))
                && (callee.startsWith("getAnd")
                        || callee.contains("ompareAnd")
                        || callee.startsWith("set")
                        || callee.startsWith("put"));
        if (isAtomic) {
            recordAtomic(callee, true);
        }
        super.visitMethodInsn(opcode, owner, callee, calleeType, isInterface);
        if (isAtomic) {
            recordAtomic(callee, false);
        } else if (callee.equals("<init>") && unbuilt > 0) {
            unbuilt--;
        } else if (callee.equals("<init>") && holders.contains(type) && !holders.contains(load(owner))) {
            super.visitVarInsn(Opcodes.ALOAD, 0);
            call("made", "(" + OBJECT + ")V");
        } else if (callee.equals("clone")
                && opcode == Opcodes.INVOKESPECIAL
                && holders.contains(type)
                && !holders.contains(load(owner))) {
            recordClone();
        } else if (recordsElements()) {
            ArrayCalls.recordResult(owner, callee, calleeType, mv);
        }
    }

    /** Records the creation of the clone that is on the operand stack, and the values that its fields start with. */
    private void recordClone() {
        super.visitInsn(Opcodes.DUP);
        call("made", "(" + OBJECT + ")V");
        for (Field field : type.getDeclaredFields()) {
            int offset = Modifier.isStatic(field.getModifiers()) || Past.DISPENSABLE.contains(field.getName())
                    ? 0
                    : offsetOf(type, field.getName());
            if (offset != 0 && field.getType() != boolean.class) {
                super.visitInsn(Opcodes.DUP);
                callAboutField("cloned", field);
            }
        }
    }

    /** Writes a call that takes the object on the operand stack, and the offset and the kind of one of its fields. */
    private void callAboutField(String callee, Field field) {
        Class<?> kind = field.getType();
        super.visitLdcInsn(Recording.offset(type, field.getName()));
        super.visitLdcInsn(
                kind == long.class
                        ? JdkRecording.LONG
                        : kind.isPrimitive() ? JdkRecording.INT : JdkRecording.REFERENCE);
        call(callee, "(" + OBJECT + "II)V");
    }

    /** Records a write that the method makes through {@code Unsafe} or a {@code VarHandle}, before or after it. */
    private void recordAtomic(String callee, boolean isBefore) {
        boolean isOfTable = isStatic && method.endsWith("TabAt");
        boolean isOfArray = !isStatic && name.endsWith("Array") && descriptor.startsWith("(I");
        int kind = isOfTable ? ArrayRecording.TABLE : ArrayRecording.ATOMIC;
        if ((isOfTable || isOfArray) && !isBefore) {
            ArrayCalls.change(mv, "changed", "", kind);
        } else if (isOfTable || isOfArray) {
            super.visitVarInsn(Opcodes.ALOAD, 0);
            if (isOfArray) {
                String array = name.endsWith("IntegerArray") ? "[I" : name.endsWith("LongArray") ? "[J" : "[" + OBJECT;
                super.visitFieldInsn(Opcodes.GETFIELD, name, "array", array);
            }
            super.visitVarInsn(Opcodes.ILOAD, 1);
            ArrayCalls.change(mv, "changingElement", OBJECT + "I", kind);
        } else if (!isStatic && !method.equals("<init>")) {
            // Each of these classes has one such field that a reader needs. A map's other ones only steer its resizing.
            Field field = field(
                    type,
                    callee.endsWith("Long") && name.endsWith("Map")
                            ? "baseCount"
                            : method.endsWith("Base") ? "base" : "value");
            if (field != null) {
                super.visitVarInsn(Opcodes.ALOAD, 0);
                callAboutField(isBefore ? "beforeAtomic" : "afterAtomic", field);
            }
        }
    }

    private void call(String callee, String calleeType) {
        super.visitMethodInsn(Opcodes.INVOKESTATIC, RECORDING, callee, calleeType, false);
    }

    @Override
    public void visitMaxs(int maxStack, int maxLocals) {
        super.visitMaxs(maxStack + STACK, maxLocals);
    }
}
