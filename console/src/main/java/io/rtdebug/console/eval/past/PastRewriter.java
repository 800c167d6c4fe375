package io.rtdebug.console.eval.past;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.eval.compile.OpenedMembers;
import io.rtdebug.console.eval.types.ClassSpace;
import io.rtdebug.console.model.Past;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.util.List;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.BasicValue;

/**
 * Rewrites Java that is typed after stepping backwards, so that the code sees the heap as it was at the recorded moment
 * being shown. Each read of a field or array element still happens, so a null reference or a bad index throws as usual.
 * Inserted code then replaces the value that was read with the recorded value.
 *
 * <p>An object is <i>shared</i> if the program may also hold it, as opposed to one that the typed code has created.
 */
public final class PastRewriter {
    private static final String OBJECT = "Ljava/lang/Object;";

    private final PastReads reads;
    private final Effects effects;
    private final Host host;

    /** The generated classes that contain the typed code. */
    public interface Host {
        /** Returns whether the named class is one of the generated classes. */
        boolean declares(String internalName);

        /**
         * Returns whether an instruction accesses a variable of the frame or of the console. Such variables are
         * compiled as static fields.
         */
        boolean isVariable(FieldInsnNode field);

        /** Returns an instruction that calls the given method handle. */
        AbstractInsnNode call(String descriptor, MethodHandle target);
    }

    public PastRewriter(ClassSpace space, PastReads reads, Host host) {
        this.reads = reads;
        this.host = host;
        effects = new Effects(space);
    }

    /**
     * Rewrites one method in place.
     *
     * @throws Refusal if the method would change one of the program's objects
     */
    public void rewrite(String owner, MethodNode method) {
        if (method.instructions.size() == 0 || method.name.startsWith("$SWITCH_TABLE$")) {
            return;
        }
        List<Sharing.Level> self =
                (method.access & Opcodes.ACC_STATIC) == 0 ? List.of(Sharing.Level.HOLDER) : List.of();
        Sharing.Calls calls = (call, operands) -> call.name.startsWith("$SWITCH_TABLE$")
                ? Sharing.Level.FRESH
                : effects.result(unaliased(call), operands);
        Sharing.stacks(owner, method, self, calls).forEach((instruction, stack) -> rewrite(method, instruction, stack));
    }

    private static MethodInsnNode unaliased(MethodInsnNode call) {
        return new MethodInsnNode(
                call.getOpcode(), call.owner, call.name.replace(OpenedMembers.ALIAS, ""), call.desc, call.itf);
    }

    private void rewrite(MethodNode method, AbstractInsnNode instruction, List<BasicValue> stack) {
        int opcode = instruction.getOpcode();
        if (isOwn(instruction)) {
            return;
        }
        Effects.Effect effect = effects.ofInstruction(
                instruction instanceof MethodInsnNode call ? unaliased(call) : instruction, stack);
        if (effect.change() != null) {
            boolean isCall = instruction instanceof MethodInsnNode || instruction instanceof InvokeDynamicInsnNode;
            throw new Refusal(
                    (isCall ? effect.change() + " would change the program as it is now, and " : "") + Past.READ_ONLY);
        }
        if (opcode == Opcodes.GETFIELD || opcode == Opcodes.GETSTATIC) {
            field(method, (FieldInsnNode) instruction, stack);
        } else if (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD) {
            element(method, instruction, stack.get(stack.size() - 2));
        } else if (opcode == Opcodes.AASTORE && Sharing.level(stack.get(stack.size() - 1)) == Sharing.Level.SHARED) {
            // A shared object that is stored in an array is most likely an argument of a varargs call, so report it to
            // PastReads.passed like any other argument.
            method.instructions.insertBefore(instruction, new InsnNode(Opcodes.DUP));
            method.instructions.insertBefore(instruction, passed());
        } else if (instruction instanceof MethodInsnNode || instruction instanceof InvokeDynamicInsnNode) {
            noteOperands(method, instruction, stack);
            if (effect.readsStatics()) {
                method.instructions.insertBefore(instruction, readThePresent());
            }
        }
    }

    private boolean isOwn(AbstractInsnNode instruction) {
        if (instruction instanceof FieldInsnNode field) {
            return host.declares(field.owner) || host.isVariable(field);
        }
        return instruction instanceof MethodInsnNode call
                ? (host.declares(call.owner) && call.getOpcode() != Opcodes.INVOKEVIRTUAL)
                        || call.name.equals("getClass")
                : instruction instanceof InvokeDynamicInsnNode lambda
                        && lambda.bsmArgs.length > 1
                        && lambda.bsmArgs[1] instanceof Handle body
                        && host.declares(body.getOwner());
    }

    private void field(MethodNode method, FieldInsnNode read, List<BasicValue> stack) {
        boolean isStatic = read.getOpcode() == Opcodes.GETSTATIC;
        if ((!isStatic && Sharing.level(stack.get(stack.size() - 1)) == Sharing.Level.FRESH)
                || read.name.startsWith("this$")) {
            return;
        }
        Field field = effects.field(read);
        if (field == null || !field.getType().descriptorString().equals(read.desc)) {
            // The field was added by the reload command (a hot swap), so only its present value is known.
            method.instructions.insertBefore(read, readThePresent());
            return;
        }
        MethodHandle past = handle("field", Object.class, Field.class, Object.class, Object.class)
                .bindTo(field);
        if (!isStatic) {
            method.instructions.insertBefore(read, new InsnNode(Opcodes.DUP));
        }
        method.instructions.insert(
                read,
                host.call(
                        "(" + (isStatic ? "" : OBJECT) + read.desc + ")" + read.desc,
                        isStatic ? past.bindTo(null) : past));
    }

    private void element(MethodNode method, AbstractInsnNode read, BasicValue array) {
        Type type = Sharing.elementType(array);
        if (Sharing.level(array) != Sharing.Level.SHARED) {
            return;
        }
        if (type == null) {
            method.instructions.insertBefore(read, readThePresent());
            return;
        }
        method.instructions.insertBefore(read, new InsnNode(Opcodes.DUP2));
        method.instructions.insert(
                read,
                host.call(
                        "(" + OBJECT + "I" + type.getDescriptor() + ")" + type.getDescriptor(),
                        handle("element", Object.class, Object.class, int.class, Object.class)));
    }

    /**
     * Inserts code before the given call to tell {@link PastReads#passed} of each shared receiver or argument, whose
     * present state the called method will see. That code stores the operands from the first shared one onwards in
     * spare local slots, and reports each shared one while loading them back.
     */
    private void noteOperands(MethodNode method, AbstractInsnNode call, List<BasicValue> stack) {
        List<Sharing.Level> levels = Sharing.operands(call, stack);
        int first = levels.indexOf(Sharing.Level.SHARED);
        InsnList stores = new InsnList();
        InsnList loads = new InsnList();
        int slot = method.maxLocals;
        for (int index = first; first >= 0 && index < levels.size(); index++) {
            BasicValue operand = stack.get(stack.size() - levels.size() + index);
            stores.insert(new VarInsnNode(operand.getType().getOpcode(Opcodes.ISTORE), slot));
            loads.add(new VarInsnNode(operand.getType().getOpcode(Opcodes.ILOAD), slot));
            if (levels.get(index) == Sharing.Level.SHARED) {
                loads.add(new InsnNode(Opcodes.DUP));
                loads.add(passed());
            }
            slot += operand.getSize();
        }
        method.instructions.insertBefore(call, stores);
        method.instructions.insertBefore(call, loads);
    }

    private AbstractInsnNode passed() {
        return host.call("(" + OBJECT + ")V", handle("passed", void.class, Object.class));
    }

    private AbstractInsnNode readThePresent() {
        return host.call("()V", handle("readThePresent", void.class));
    }

    private MethodHandle handle(String name, Class<?> result, Class<?>... parameters) {
        try {
            return MethodHandles.lookup().bind(reads, name, MethodType.methodType(result, parameters));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
