package io.rtdebug.console.past;

import io.rtdebug.console.jvm.ObjectFields;
import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.invoke.LambdaMetafactory;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Creates the lambdas of interpreted code, and finds out what the program's own lambdas run. */
final class Lambdas {
    /** The calls that the class of a lambda makes to construct and to serialise its objects. */
    private static final Pattern HOUSEKEEPING = Pattern.compile(
            "java/(lang/Object|lang/invoke/SerializedLambda|io/NotSerializableException)\\.<init>|.*\\$\\$Lambda.*");

    private static final Pattern BOXING = Pattern.compile("java/lang/\\w+\\.(valueOf|[a-z]+Value)");

    /** For each functional interface, the factories of its interpreted lambdas, by method and flags. */
    private static final ClassValue<Map<String, MethodHandle>> FACTORIES = new ClassValue<>() {
        @Override
        protected Map<String, MethodHandle> computeValue(Class<?> type) {
            return new ConcurrentHashMap<>();
        }
    };

    private static final ClassValue<Optional<Target>> TARGETS = new ClassValue<>() {
        @Override
        protected Optional<Target> computeValue(Class<?> type) {
            return Optional.ofNullable(targetOf(type));
        }
    };

    /** The method that a lambda calls. */
    private record Target(Class<?> owner, String name, String descriptor) {}

    /** What a lambda of interpreted code runs. The lambda's object holds it in a field. */
    private record Closure(Target target, List<@Nullable Object> captured, Type result, Workspace workspace) {}

    private Lambdas() {}

    static boolean isLambda(Class<?> type) {
        return type.isHidden() && type.isSynthetic();
    }

    static Object create(
            Machine machine, CodeClass owner, InvokeDynamicInsnNode site, List<@Nullable Object> captured) {
        int flags = site.bsmArgs.length > 3 ? (Integer) site.bsmArgs[3] : 0;
        if ((flags & LambdaMetafactory.FLAG_MARKERS) != 0) {
            throw Library.cannotRun("it has a lambda that implements several interfaces");
        }
        Handle body = (Handle) site.bsmArgs[1];
        Type method = (Type) site.bsmArgs[0];
        Class<?> functional = owner.load(Type.getReturnType(site.desc).getInternalName());
        Class<?> declared = owner.typed == null
                ? null
                : owner.typed.hostOf(
                        new MethodInsnNode(Opcodes.INVOKESTATIC, body.getOwner(), body.getName(), body.getDesc()));
        Target target = new Target(
                declared != null ? declared : owner.load(body.getOwner()),
                body.getName().replace(TypedCode.ALIAS, ""),
                body.getDesc());
        MethodHandle factory = FACTORIES
                .get(functional)
                .computeIfAbsent(
                        site.name + method + flags,
                        key -> factory(functional, site.name, typeOf(method, owner), flags));
        Closure closure = new Closure(target, captured, method.getReturnType(), machine.workspace);
        return machine.heap.made(Objects.requireNonNull(Builtins.invoke(factory, List.of(closure))));
    }

    private static MethodType typeOf(Type method, CodeClass user) {
        return MethodType.methodType(
                user.load(method.getReturnType()),
                Arrays.stream(method.getArgumentTypes())
                        .<Class<?>>map(user::load)
                        .toList());
    }

    // The object is a real lambda, so that the user can keep it in a variable and call it in the present too.
    private static MethodHandle factory(Class<?> functional, String name, MethodType method, int flags) {
        MethodType whole = method.insertParameterTypes(0, Object.class);
        try {
            MethodHandle body = MethodHandles.lookup()
                    .findStatic(Lambdas.class, "callNow", MethodType.genericMethodType(1, true))
                    .asCollector(Object[].class, method.parameterCount())
                    .asType(whole);
            MethodHandle factory = LambdaMetafactory.altMetafactory(
                            PrivateAccess.lookup().in(functional),
                            name,
                            MethodType.methodType(functional, MethodHandle.class, Object.class),
                            method,
                            MethodHandles.exactInvoker(whole),
                            method,
                            flags & LambdaMetafactory.FLAG_SERIALIZABLE)
                    .getTarget()
                    .bindTo(body);
            return factory.asType(factory.type().generic()).asSpreader(Object[].class, 1);
        } catch (ReflectiveOperationException | java.lang.invoke.LambdaConversionException refused) {
            throw Library.cannotRun("this JVM does not allow a lambda of " + functional.getName() + " here");
        }
    }

    /** Runs an interpreted lambda that compiled code has called. It reads the present, and still changes nothing. */
    static @Nullable Object callNow(Object closure, @Nullable Object[] arguments) throws Throwable {
        Closure called = (Closure) closure;
        Machine machine = new Machine(null, called.workspace(), () -> {});
        try {
            return call(machine, called.target(), called.captured(), called.result(), Arrays.asList(arguments));
        } catch (Raised raised) {
            throw raised.exception;
        } finally {
            machine.output.forEach(Runnable::run);
        }
    }

    /** Returns the values that an interpreted lambda has captured; none for any other object. */
    static List<@Nullable Object> capturedBy(Object object) {
        Closure closure = isLambda(object.getClass()) ? closureIn(fieldsOf(object)) : null;
        return closure == null ? List.of() : closure.captured();
    }

    private static List<@Nullable Object> fieldsOf(Object lambda) {
        List<@Nullable Object> values = new ArrayList<>();
        ObjectFields.of(lambda.getClass()).forEach(it -> values.add(ObjectFields.read(it, lambda)));
        return values;
    }

    private static @Nullable Closure closureIn(List<@Nullable Object> fields) {
        return fields.size() == 2 && fields.get(1) instanceof Closure closure ? closure : null;
    }

    /** Calls a lambda's one abstract method, whose return type is {@code result}. */
    static @Nullable Object call(Machine machine, Object lambda, Type result, List<@Nullable Object> arguments) {
        List<@Nullable Object> fields = fieldsOf(lambda);
        Closure closure = closureIn(fields);
        if (closure != null) {
            return call(machine, closure.target(), closure.captured(), result, arguments);
        }
        Target target = TARGETS.get(lambda.getClass())
                .orElseThrow(() -> Library.cannotRun("the code of one of its lambdas is not known"));
        int direct = machine.isInTypedCode() ? 1 : 0;
        machine.programsLambdas += direct;
        try {
            return call(machine, target, fields, result, arguments);
        } finally {
            machine.programsLambdas -= direct;
        }
    }

    private static @Nullable Object call(
            Machine machine,
            Target target,
            List<@Nullable Object> captured,
            Type result,
            List<@Nullable Object> arguments) {
        boolean constructs = target.name().equals("<init>");
        List<@Nullable Object> all =
                new ArrayList<>(constructs ? List.of(machine.allocate(target.owner())) : List.of());
        all.addAll(captured);
        all.addAll(arguments);
        Type[] parameters = Type.getArgumentTypes(target.descriptor());
        int receivers = all.size() - parameters.length;
        if (receivers > 0) {
            Raised.unlessInstance(target.owner(), all.get(0));
        }
        CodeClass.Method method = machine.library.find(target.owner(), target.name() + target.descriptor());
        for (int index = 0; method != null && index < parameters.length; index++) {
            Object argument = all.get(receivers + index);
            if (parameters[index].getSort() >= Type.ARRAY) {
                Raised.unlessInstance(method.owner.load(parameters[index].getInternalName()), argument);
            }
            all.set(receivers + index, adapt(argument, parameters[index]));
        }
        Object returned = machine.call(target.owner(), target.name(), target.descriptor(), constructs, all);
        return result == Type.VOID_TYPE ? null : constructs ? all.get(0) : adapt(returned, result);
    }

    private static @Nullable Object adapt(@Nullable Object value, Type type) {
        return type.getSort() >= Type.ARRAY ? value : Slot.convert(Raised.unlessNull(value, "unbox"), type);
    }

    /**
     * Returns the method that the class of a lambda calls, or null if that is not clear. The JVM keeps no class file
     * for a lambda, but the class's constant pool names that method, and otherwise only methods that box and unbox.
     */
    private static @Nullable Target targetOf(Class<?> lambda) {
        List<List<String>> calls = PrivateAccess.methodsUsedBy(lambda).stream()
                .filter(it -> !HOUSEKEEPING.matcher(it.get(0) + "." + it.get(1)).matches())
                .toList();
        List<List<String>> candidates = calls.stream()
                .filter(it -> calls.size() == 1
                        || !BOXING.matcher(it.get(0) + "." + it.get(1)).matches())
                .toList();
        if (candidates.size() != 1) {
            return null;
        }
        List<String> call = candidates.get(0);
        try {
            return new Target(
                    Class.forName(call.get(0).replace('/', '.'), false, lambda.getClassLoader()),
                    call.get(1),
                    call.get(2));
        } catch (ClassNotFoundException | LinkageError hidden) {
            return null;
        }
    }
}
