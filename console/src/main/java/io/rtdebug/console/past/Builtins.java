package io.rtdebug.console.past;

import io.rtdebug.console.jvm.Immutables;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Cell;
import java.io.PrintStream;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Date;
import java.util.Formattable;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * The JDK's methods that are not interpreted. They are native methods that change nothing, methods of immutable values,
 * which are quicker to run than to interpret, and a few whose real work is of no use in the past.
 */
final class Builtins {
    /** The result for a method that is not built in. */
    static final Object NONE = new Object();

    /** The classes whose methods, if given only immutable values, use nothing else. */
    private static final Pattern PURE =
            Pattern.compile("java/lang/(String|Integer|Long|Short|Byte|Double|Float|Boolean|Character|Math|StrictMath)"
                    + "|java/math/Big\\w+|java/time/(?!Clock|InstantSource)(\\w+|format/DateTimeFormatter)"
                    + "|java/util/(UUID|Locale|Currency|regex/Pattern)");

    /** The methods of those classes that use the clock, a property, a default or a random number after all. */
    private static final Pattern IMPURE =
            Pattern.compile("now|random.*|get(Integer|Long|Boolean)|(set|init|system)Default|<init>");

    /** The methods of those classes that use the default locale, unless their last argument is a locale. */
    private static final Pattern OF_THE_LOCALE = Pattern.compile(
            "String\\.to(Upper|Lower)Case|DateTimeFormatter\\.of.*|(Locale|Currency)\\.get(Default|Display\\w+|Symbol)");

    /** The other methods that change nothing and run none of the program's code, whatever their arguments are. */
    private static final Pattern HARMLESS = Pattern.compile(
            "Object\\.(getClass|hashCode)|System\\.(identityHashCode|lineSeparator|getenv)|Array\\.getLength|Charset\\.defaultCharset"
                    + "|Enum\\.(hashCode|getDeclaringClass)|NullPointerException\\.getMessage|Thread\\.current(Carrier)?Thread"
                    + "|Class\\.(is\\w+|get(\\w*Name|ComponentType|Superclass|Modifiers)|cast|toString|desiredAssertionStatus)");

    /** The methods that are as harmless, but that answer for the present. */
    private static final Pattern OF_THE_PRESENT = Pattern.compile(
            "System\\.(nanoTime|currentTimeMillis|getProperty)|VM\\.getNanoTimeAdjustment|(Soft)?Reference\\.(get0?|refersTo0)"
                    + "|AbstractStringBuilder\\.capacity|ZoneId\\.systemDefault|Throwable\\.getStackTrace");

    /** The methods that do nothing here: no lock is needed, and reading a map need not reorder it. */
    private static final Pattern SKIPPED = Pattern.compile(
            "(Reentrant|Read|Write)Lock\\.(lock|lockInterruptibly|unlock)|LinkedHashMap\\.afterNodeAccess|Unsafe\\.\\w+Fence");

    private static final Map<CodeClass.Method, Body> BODIES = new ConcurrentHashMap<>();

    private interface Body {
        @Nullable
        Object run(Machine machine, List<@Nullable Object> arguments);
    }

    private Builtins() {}

    /** Returns the result of a method of the JDK, or {@link #NONE} if the method must be interpreted. */
    static @Nullable Object call(Machine machine, CodeClass.Method method, List<@Nullable Object> arguments) {
        return BODIES.computeIfAbsent(method, Builtins::bodyOf).run(machine, arguments);
    }

    private static Body bodyOf(CodeClass.Method method) {
        String owner = method.owner.node.name;
        String title = method.title();
        Body special = special(method);
        if (special != null) {
            return special;
        }
        if (SKIPPED.matcher(title).matches()) {
            return (machine, arguments) -> null;
        }
        if (OF_THE_PRESENT.matcher(title).matches()) {
            MethodHandle real = handle(method);
            return (machine, arguments) -> {
                machine.heap.needPresent();
                return invoke(real, arguments);
            };
        }
        if (HARMLESS.matcher(title).matches()) {
            MethodHandle real = handle(method);
            return (machine, arguments) -> invoke(real, arguments);
        }
        if (owner.equals("jdk/internal/misc/Unsafe") && method.is(Opcodes.ACC_NATIVE)) {
            return (machine, arguments) -> RawAccess.throughUnsafe(machine, method, arguments);
        }
        boolean isPure = PURE.matcher(owner).matches()
                && !IMPURE.matcher(method.node.name).matches()
                && holdsOnlyValues(method.owner.load(method.result));
        return isPure ? pure(method) : (machine, arguments) -> NONE;
    }

    private static boolean holdsOnlyValues(Class<?> type) {
        return type.isArray()
                ? holdsOnlyValues(type.getComponentType())
                : type.isPrimitive() || (type != Object.class && Immutables.isValueClass(type));
    }

    private static Body pure(CodeClass.Method method) {
        MethodHandle real = handle(method);
        boolean usesLocale =
                OF_THE_LOCALE.matcher(method.title()).matches() && !method.node.desc.contains("Ljava/util/Locale;)");
        return (machine, arguments) -> {
            if (usesLocale) {
                machine.heap.needLocale();
            }
            for (Object argument : arguments) {
                if (argument != null
                        && !Immutables.isValue(argument)
                        && !(machine.heap.isMade(argument) && holdsOnlyValues(argument.getClass()))) {
                    return NONE;
                }
            }
            Object result = invoke(real, arguments);
            // A public method returns an array of its own to each caller, but an internal one may not.
            return result != null && result.getClass().isArray()
                    ? machine.heap.note(result, method.is(Opcodes.ACC_PUBLIC) ? Heap.Kind.MADE : Heap.Kind.FIXED)
                    : result;
        };
    }

    private static @Nullable Body special(CodeClass.Method method) {
        return switch (method.title()) {
            case "Object.clone" -> Builtins::copy;
            case "System.arraycopy" -> Builtins::arraycopy;
            case "Array.newArray" -> {
                MethodHandle real = handle(method);
                yield (machine, arguments) -> machine.heap.made(Objects.requireNonNull(invoke(real, arguments)));
            }
            case "Class.getEnumConstantsShared", "Enum.valueOf" -> {
                MethodHandle real = handle(method);
                yield (machine, arguments) -> {
                    machine.library.initialise((Class<?>) Raised.unlessNull(arguments.get(0), "read an enum"));
                    Object result = invoke(real, arguments);
                    return result instanceof Object[] ? machine.heap.note(result, Heap.Kind.FIXED) : result;
                };
            }
            // This result tells the caller that all elements are still to be compared one by one.
            case "ArraysSupport.vectorizedMismatch" -> (machine, arguments) -> ~integer(arguments, 4);
            case "AbstractPipeline.isParallel" -> (machine, arguments) -> false;
            case "Throwable.fillInStackTrace", "NullPointerException.fillInStackTrace" -> Builtins::fillInStackTrace;
            case "String.format", "String.formatted" -> Builtins::format;
            case "PrintStream.print", "PrintStream.println", "PrintStream.printf", "PrintStream.format" ->
                (machine, arguments) -> print(machine, method, arguments);
            default -> null;
        };
    }

    /** Returns a handle that runs exactly this method, and takes the receiver and the arguments in one array. */
    static MethodHandle handle(CodeClass.Method method) {
        Class<?> owner = method.owner.type;
        MethodType type = MethodType.fromMethodDescriptorString(method.node.desc, null);
        try {
            MethodHandle handle = method.is(Opcodes.ACC_STATIC)
                    ? PrivateAccess.lookup().findStatic(owner, method.node.name, type)
                    : PrivateAccess.lookup().findSpecial(owner, method.node.name, type, owner);
            return handle.asFixedArity()
                    .asType(handle.type().generic())
                    .asSpreader(Object[].class, handle.type().parameterCount());
        } catch (ReflectiveOperationException hidden) {
            throw Library.cannotRun("this JVM does not allow a call of " + method.title());
        }
    }

    static @Nullable Object invoke(MethodHandle spread, List<@Nullable Object> arguments) {
        try {
            return (Object) spread.invokeExact(arguments.toArray());
        } catch (VirtualMachineError ours) {
            throw ours;
        } catch (Throwable thrown) {
            throw new Raised(thrown);
        }
    }

    private static int integer(List<@Nullable Object> arguments, int index) {
        return (Integer) Objects.requireNonNull(arguments.get(index));
    }

    private static Object copy(Machine machine, List<@Nullable Object> arguments) {
        Object original = Objects.requireNonNull(arguments.get(0));
        if (!(original instanceof Cloneable)) {
            throw new Raised(new CloneNotSupportedException(original.getClass().getName()));
        }
        return machine.heap.copy(original);
    }

    private static @Nullable Object arraycopy(Machine machine, List<@Nullable Object> arguments) {
        Object source = Raised.unlessNull(arguments.get(0), "copy an array");
        Object target = Raised.unlessNull(arguments.get(2), "copy an array");
        int length = integer(arguments, 4);
        try {
            // Copying nothing, at the end of each range, makes the JVM check the arrays' types and the ranges.
            System.arraycopy(source, integer(arguments, 1), target, integer(arguments, 3), Math.min(length, 0));
            System.arraycopy(source, integer(arguments, 1) + length, target, integer(arguments, 3) + length, 0);
        } catch (IndexOutOfBoundsException | ArrayStoreException refused) {
            throw new Raised(refused);
        }
        Object elements = machine.heap.copy(source, integer(arguments, 1), length);
        for (int index = 0; index < length; index++) {
            machine.heap.store(new Cell.OfArray(target, integer(arguments, 3) + index), Array.get(elements, index));
        }
        return null;
    }

    private static Object fillInStackTrace(Machine machine, List<@Nullable Object> arguments) {
        Object exception = Objects.requireNonNull(arguments.get(0));
        Field trace = Objects.requireNonNull(Cell.OfField.find(Throwable.class, "stackTrace"));
        machine.heap.write(new Cell.OfField(trace, exception), machine.heap.made(machine.stackTrace()));
        return exception;
    }

    /** Formats an optional locale, a pattern and an array of values. Each object's text comes from the past. */
    private static String format(Machine machine, List<@Nullable Object> arguments) {
        Object given = arguments.get(arguments.size() - 1);
        @Nullable Object[] values = given == null ? new Object[1] : (Object[]) machine.heap.copy(given);
        @Nullable
        Object[] shown = Arrays.stream(values).map(it -> standIn(machine, it)).toArray();
        if (arguments.size() < 3) {
            machine.heap.needLocale();
        }
        try {
            return String.format(
                    arguments.size() == 3 ? (Locale) arguments.get(0) : Locale.getDefault(Locale.Category.FORMAT),
                    (String) Raised.unlessNull(arguments.get(arguments.size() - 2), "format"),
                    shown);
        } catch (IllegalArgumentException badFormat) {
            throw new Raised(badFormat);
        }
    }

    private static @Nullable Object standIn(Machine machine, @Nullable Object value) {
        if (value == null || Immutables.isValue(value)) {
            return value;
        }
        if (value instanceof Formattable || value instanceof Date || value instanceof Calendar) {
            throw Library.cannotRun("it formats a " + value.getClass().getName());
        }
        return new Object() {
            @Override
            public String toString() {
                return machine.text(value);
            }

            @Override
            public int hashCode() {
                return (Integer) Objects.requireNonNull(machine.ask(value, Object.class, "hashCode", int.class));
            }

            @Override
            public boolean equals(@Nullable Object other) {
                return this == other;
            }
        };
    }

    private static @Nullable Object print(Machine machine, CodeClass.Method method, List<@Nullable Object> arguments) {
        PrintStream stream = (PrintStream) Objects.requireNonNull(arguments.get(0));
        if (stream != System.out && stream != System.err) {
            return NONE;
        }
        List<@Nullable Object> rest = arguments.subList(1, arguments.size());
        Object value = rest.isEmpty() ? "" : rest.size() > 1 ? format(machine, rest) : rest.get(0);
        String text = method.node.desc.startsWith("([C")
                ? new String((char[]) machine.heap.copy(Raised.unlessNull(value, "print")))
                : machine.text(value);
        machine.output.add(
                () -> stream.print(method.node.name.equals("println") ? text + System.lineSeparator() : text));
        return rest.size() > 1 ? stream : null;
    }
}
