package io.rtdebug.console.past;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.ObjectFields;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.reload.EditedFields;
import io.rtdebug.console.source.SourceRoots;
import java.lang.invoke.VarHandle;
import java.lang.reflect.Field;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** One run of interpreted code: its stack of calls, its {@link Heap}, and what it has done to the console. */
final class Machine implements Heap.Rules {
    private static final int STEPS_BETWEEN_CHECKS = 1024;

    /** The methods whose writes are taken for caching, as of a hash code. Such writes last for one run. */
    private static final Set<String> CACHING = Set.of("hashCode", "toString");

    private static final boolean[] COVERAGE_FLAGS = new boolean[1 << 16];
    final Heap heap;
    final Library library;
    final Workspace workspace;
    private final Runnable check;

    /** What the code prints. It is held back until it is known that the run will not be repeated. */
    final List<Runnable> output = new ArrayList<>(0);

    /** The actions that undo the run's changes to the console's variables and objects, newest first. */
    final Deque<Runnable> undo = new ArrayDeque<>(0);

    /** The values that the run has stored in those variables and objects. */
    final List<@Nullable Object> assigned = new ArrayList<>(0);

    /**
     * Whether the run is of typed code. Any other run only shows a value, and leaves even the console's objects alone.
     */
    boolean isForUser;

    private @Nullable Activation top;
    private int steps;

    /** How many of the running calls are calls that typed code has made of a lambda that the program created. */
    int programsLambdas;

    /**
     * @param past the moment to read from, or null to read the present
     * @param check is called regularly, and ends the run by throwing
     */
    Machine(@Nullable Past past, Workspace workspace, Runnable check) {
        heap = new Heap(past, workspace.objects, this);
        library = workspace.library;
        this.workspace = workspace;
        this.check = check;
    }

    void countStep() {
        if (++steps % STEPS_BETWEEN_CHECKS == 0) {
            check.run();
        }
    }

    /** Returns an array for JaCoCo's probes to write to, so that interpreted code adds nothing to the real coverage. */
    Object coverageFlags() {
        return heap.made(COVERAGE_FLAGS);
    }

    Object allocate(Class<?> type) {
        library.initialise(type);
        return heap.made(ObjectFields.allocate(type));
    }

    @Nullable
    Object read(CodeClass user, FieldInsnNode use, @Nullable Object object) {
        TypedCode.Variable variable = user.typed == null ? null : user.typed.variable(use);
        if (variable != null) {
            return variable.get();
        }
        EditedFields.Shown field = field(user, use, object, "read");
        Field loaded = field.loaded();
        if (loaded == null) {
            heap.needPresent();
            return field.reader().apply(object);
        }
        Cell cell = new Cell.OfField(loaded, object);
        Object value = SourceRoots.isJdk(user.type) ? heap.read(cell) : heap.readFromOutside(cell);
        // Which method a lambda of the program runs is inferred, and not read from a class file. If the user asks such
        // a lambda directly, its answer is claimed only while the statics that it reads have not changed.
        if (programsLambdas > 0
                && object == null
                && !(loaded.getType().isPrimitive() ? Objects.equals(value, cell.value()) : value == cell.value())) {
            heap.needPresent();
        }
        return value;
    }

    void write(CodeClass user, FieldInsnNode use, @Nullable Object object, @Nullable Object value) {
        TypedCode.Variable variable = user.typed == null ? null : user.typed.variable(use);
        if (variable != null) {
            undo.push(variable.set(value));
            assigned.add(value);
            return;
        }
        Field loaded = field(user, use, object, "assign").loaded();
        if (loaded == null) {
            throw Library.cannotRun("it assigns " + use.name + ", which a reload has added");
        }
        heap.write(new Cell.OfField(loaded, object), value);
    }

    private EditedFields.Shown field(CodeClass user, FieldInsnNode use, @Nullable Object object, String action) {
        EditedFields.Shown field = user.field(use);
        Field loaded = field.loaded();
        if (field.isStatic()) {
            library.initialise(loaded == null ? user.load(use.owner) : loaded.getDeclaringClass());
        } else if (object == null) {
            Raised.unlessNull(null, action + " field \"" + field.name() + "\"");
        }
        return field;
    }

    /** Runs a call instruction of the class {@code user}. */
    @Nullable
    Object call(CodeClass user, MethodInsnNode call, List<@Nullable Object> arguments) {
        if (call.name.equals("$jacocoInit")) {
            return coverageFlags();
        }
        Class<?> declared = user.typed == null ? null : user.typed.hostOf(call);
        String name = user.typed == null ? call.name : call.name.replace(TypedCode.ALIAS, "");
        Class<?> owner = declared != null ? declared : user.load(call.owner);
        return call(owner, name, call.desc, call.getOpcode() == Opcodes.INVOKESPECIAL, arguments);
    }

    /**
     * Calls a method.
     *
     * @param isExact whether to run the very method that is named, rather than an override
     * @param arguments the receiver, if the method has one, and then the arguments
     */
    @Nullable
    Object call(Class<?> owner, String name, String descriptor, boolean isExact, List<@Nullable Object> arguments) {
        if (owner == VarHandle.class) {
            return RawAccess.throughVarHandle(this, name, arguments);
        }
        CodeClass.Method method = library.find(owner, name + descriptor);
        if (method == null) {
            throw Library.cannotRun(
                    "the code that " + CodeClass.title(Type.getInternalName(owner), name) + " had then is not known");
        }
        if (method.is(Opcodes.ACC_STATIC)) {
            library.initialise(method.owner.type);
            return run(method, arguments);
        }
        Object receiver = arguments.get(0);
        if (receiver == null) {
            receiver = Raised.unlessNull(null, "invoke \"" + method.title() + "\"");
        }
        CodeClass.Method chosen = isExact ? method : library.select(receiver.getClass(), method);
        if (chosen != null && !chosen.is(Opcodes.ACC_ABSTRACT)) {
            return run(chosen, arguments);
        }
        if (!Lambdas.isLambda(receiver.getClass())) {
            throw Library.cannotRun("the code of " + method.title() + " is not known");
        }
        return Lambdas.call(this, receiver, method.result, arguments.subList(1, arguments.size()));
    }

    /** Calls a method that takes no arguments, or throws as the JVM does if the receiver is null. */
    @Nullable
    Object ask(@Nullable Object receiver, Class<?> owner, String name, Class<?> result) {
        return call(owner, name, "()" + result.descriptorString(), false, Collections.singletonList(receiver));
    }

    /** Returns what string concatenation would make of a value. */
    String text(@Nullable Object value) {
        return String.valueOf(value == null ? null : ask(value, Object.class, "toString", String.class));
    }

    @Nullable
    Object run(CodeClass.Method method, List<@Nullable Object> arguments) {
        if (SourceRoots.isJdk(method.owner.type)) {
            Object result = Builtins.call(this, method, arguments);
            if (result != Builtins.NONE) {
                return result;
            }
        }
        if (method.is(Opcodes.ACC_NATIVE)) {
            throw Library.cannotRun("it calls the native method " + method.title() + ", which may change something");
        }
        Activation activation = new Activation(this, method, top);
        top = activation;
        try {
            return activation.run(arguments);
        } finally {
            top = activation.caller;
        }
    }

    /** Gives an exception that the interpreter or the JDK has just created the stack of the interpreted code. */
    void noteThrown(Throwable exception) {
        if (SourceRoots.isJdk(exception.getClass())
                && !heap.isMade(exception)
                && Arrays.stream(exception.getStackTrace())
                        .anyMatch(it -> it.getClassName().equals(Machine.class.getName()))) {
            heap.made(exception).setStackTrace(stackTrace());
        }
    }

    StackTraceElement[] stackTrace() {
        return running()
                .dropWhile(it ->
                        it.method.node.name.equals("<init>") && Throwable.class.isAssignableFrom(it.method.owner.type))
                .map(Activation::place)
                .toArray(StackTraceElement[]::new);
    }

    boolean isInTypedCode() {
        return top != null && top.method.owner.typed != null;
    }

    private Stream<Activation> running() {
        return Stream.iterate(top, Objects::nonNull, it -> it.caller);
    }

    /** Returns the call that the innermost typed code is waiting for, or null if that code is not in a call. */
    private @Nullable MethodInsnNode typedCall() {
        return running()
                .filter(it -> it.method.owner.typed != null)
                .limit(1)
                .flatMap(it -> it.current instanceof MethodInsnNode call ? Stream.of(call) : Stream.empty())
                .findFirst()
                .orElse(null);
    }

    @Override
    public boolean isCaching(boolean fillsNull) {
        if (top == null || isInTypedCode()) {
            return false;
        }
        return (fillsNull && top.method.parameters.length == 0 && top.method.result != Type.VOID_TYPE)
                || running().anyMatch(it -> CACHING.contains(it.method.node.name));
    }

    @Override
    public boolean mayChangeEarlier(Runnable undoing, @Nullable Object value) {
        if (isForUser) {
            undo.push(undoing);
            assigned.add(value);
        }
        return isForUser;
    }

    @Override
    public Refusal wouldChange() {
        MethodInsnNode call = typedCall();
        return new Refusal(
                (call == null ? "" : CodeClass.title(call.owner, call.name) + " would change the program, and ")
                        + Past.READ_ONLY);
    }
}
