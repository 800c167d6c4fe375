package io.rtdebug.console.past;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.jvm.Interventions;
import io.rtdebug.console.model.Past;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Java that was typed at the console, in the form in which it runs at a recorded moment. */
public final class TypedCode {
    /** The mark that the console's compiler puts in the name of a member which the typed code could not access. */
    public static final String ALIAS = "$open$";

    private static final ClassValue<AtomicReference<@Nullable CodeClass>> BY_CLASS = new ClassValue<>() {
        @Override
        protected AtomicReference<@Nullable CodeClass> computeValue(Class<?> type) {
            return new AtomicReference<>();
        }
    };

    private final CodeClass.Method entry;
    private final Set<String> words;
    private final boolean isArithmetic;

    /** Resolves the names in typed code that mean something of the console's. */
    public interface Names {
        Class<?> load(String internalName) throws ClassNotFoundException;

        /** Returns the variable that an instruction uses in the guise of a static field, or null for a real field. */
        @Nullable
        Variable variable(FieldInsnNode use);

        /** Returns the class that holds the called method if it was declared at the console, and otherwise null. */
        @Nullable
        Class<?> hostOf(MethodInsnNode call);
    }

    /** A variable of the console or of the frame. */
    public interface Variable {
        @Nullable
        Object get();

        /** Assigns the variable, and returns an action that undoes the assignment. */
        Runnable set(@Nullable Object value);
    }

    /**
     * Prepares to run the first method of a class that has been given to {@link #register}.
     *
     * @param words the identifiers in the typed text
     */
    public TypedCode(Class<?> host, Set<String> words) {
        this.words = words;
        CodeClass code = Objects.requireNonNull(of(host));
        MethodNode first = code.node.methods.get(0);
        entry = Objects.requireNonNull(code.declared(first.name + first.desc));
        isArithmetic = Arrays.stream(first.instructions.toArray()).allMatch(it -> isArithmetic(it.getOpcode()));
    }

    private static boolean isArithmetic(int opcode) {
        return opcode < Opcodes.IALOAD || (opcode >= Opcodes.POP && opcode <= Opcodes.RETURN);
    }

    /**
     * Returns whether the code only computes with its arguments, so that it can run compiled, which is far quicker.
     * After a reload, its constants may not be the right ones.
     */
    public boolean needsOnlyItsArguments() {
        return isArithmetic && Interventions.lastReload() == 0;
    }

    /** Keeps the code of a typed class as the compiler wrote it, for as long as the class lives. */
    public static void register(Class<?> type, byte[] classFile, Names names) {
        BY_CLASS.get(type).set(new CodeClass(type, classFile, names));
    }

    static @Nullable CodeClass of(Class<?> type) {
        return BY_CLASS.get(type).get();
    }

    /**
     * Runs the code at a moment. If the record cannot prove everything that the code reads, the result is what the code
     * gives with the present heap, and is marked as such.
     *
     * @param usesThePresent whether one of the arguments is already known only as it is now
     * @param check is called regularly, and ends the run by throwing
     * @throws Refusal if the code would change the program, or calls code that cannot be followed
     */
    public Past.Reading run(Past past, List<@Nullable Object> arguments, boolean usesThePresent, Runnable check)
            throws Thrown {
        Workspace workspace = Workspace.of(past);
        try {
            if (!usesThePresent && Collections.disjoint(words, past.classFiles().editedConstants())) {
                return new Past.Reading(run(new Machine(past, workspace, check), arguments, true), false);
            }
        } catch (Raised raised) {
            throw new Thrown(raised.exception);
        } catch (Heap.Unproved unproved) {
            // The run is repeated below.
        }
        try {
            return new Past.Reading(run(new Machine(null, workspace, check), arguments, false), true);
        } catch (Raised raised) {
            throw new Refusal("the record cannot prove the values that this reads, and as they are (now) it throws "
                    + raised.exception.getClass().getName());
        }
    }

    private @Nullable Object run(Machine machine, List<@Nullable Object> arguments, boolean keepsObjects) {
        machine.isForUser = true;
        try {
            Object result = machine.run(entry, arguments);
            machine.assigned.add(result);
            return result;
        } catch (Heap.Unproved | Refusal abandoned) {
            machine.undo.forEach(Runnable::run);
            machine.output.clear();
            throw abandoned;
        } catch (StackOverflowError tooDeep) {
            throw Library.cannotRun("its calls nest too deeply");
        } finally {
            if (keepsObjects && !machine.heap.kinds.isEmpty()) {
                machine.workspace.keep(machine.heap, machine.assigned);
            }
            machine.output.forEach(Runnable::run);
        }
    }
}
