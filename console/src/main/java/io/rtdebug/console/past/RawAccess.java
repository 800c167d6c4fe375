package io.rtdebug.console.past;

import io.rtdebug.console.jvm.ObjectFields;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Cell;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.VarHandle;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * The reads and writes that the JDK's concurrent classes make through {@code Unsafe} and {@code VarHandle}. They go to
 * the {@link Heap} like any others.
 */
final class RawAccess {
    private static final Pattern ACCESS = Pattern.compile(
            "(get|put|compareAndSet|compareAndExchange)(Reference|Int|Long|Byte|Short|Char|Boolean)(Volatile)?");

    private RawAccess() {}

    /** Runs a native method of {@code Unsafe}, or returns {@link Builtins#NONE} if it is not a plain access. */
    static @Nullable Object throughUnsafe(Machine machine, CodeClass.Method method, List<@Nullable Object> arguments) {
        Matcher name = ACCESS.matcher(method.node.name);
        Object target = name.matches() ? arguments.get(1) : null;
        if (target == null) {
            return Builtins.NONE;
        }
        if (machine.heap.isMade(target)) {
            return Builtins.invoke(Builtins.handle(method), arguments);
        }
        Cell cell = cellAt(target, (Long) Objects.requireNonNull(arguments.get(2)));
        boolean isRead = name.group(1).equals("get");
        Type accessed = isRead ? method.result : method.parameters[2];
        if (cell == null
                || Math.min(Type.getType(cell.type()).getSort(), Type.ARRAY)
                        != Math.min(accessed.getSort(), Type.ARRAY)) {
            return Builtins.NONE;
        }
        if (isRead) {
            return machine.heap.read(cell);
        }
        machine.heap.write(cell, arguments.get(arguments.size() - 1));
        // The write went to a cache or to the JDK's own state, where only this run sees it, so nothing can race it.
        return name.group(1).equals("compareAndSet") ? (Object) true : arguments.get(3);
    }

    private static @Nullable Cell cellAt(Object target, long offset) {
        Class<?> type = target.getClass();
        if (!type.isArray()) {
            return ObjectFields.of(type).stream()
                    .filter(it -> PrivateAccess.askUnsafe("objectFieldOffset", Field.class, it) == offset)
                    .findFirst()
                    .map(it -> new Cell.OfField(it, target))
                    .orElse(null);
        }
        long distance = offset - PrivateAccess.askUnsafe("arrayBaseOffset", Class.class, type);
        return Heap.element(target, (int) (distance / PrivateAccess.askUnsafe("arrayIndexScale", Class.class, type)));
    }

    /** @param arguments the handle, then the object or the array and index, then any values */
    static @Nullable Object throughVarHandle(Machine machine, String name, List<@Nullable Object> arguments) {
        if (name.endsWith("Fence")) {
            return null;
        }
        VarHandle handle = (VarHandle) Raised.unlessNull(arguments.get(0), "use a VarHandle");
        List<@Nullable Object> rest = arguments.subList(1, arguments.size());
        Object target = handle.coordinateTypes().isEmpty() || rest.isEmpty() ? null : rest.get(0);
        // Other kinds of handle may run adapters, or reach memory outside the object that they are given.
        if (target == null
                || !handle.getClass().getName().matches(".*(\\$Array|\\$FieldInstance\\w+|\\$ArrayHandle)")) {
            throw Library.cannotRun("it uses a VarHandle that cannot be followed");
        }
        boolean isRead = name.startsWith("get") && !name.startsWith("getAnd");
        if (!machine.heap.isMade(target)) {
            if (!isRead) {
                throw machine.wouldChange();
            }
            if (target.getClass().getComponentType() == handle.varType() && rest.get(1) instanceof Integer index) {
                return machine.heap.read(Heap.element(target, index));
            }
            machine.heap.needPresent();
        }
        MethodHandle access = handle.toMethodHandle(VarHandle.AccessMode.valueFromMethodName(name));
        return Builtins.invoke(access.asType(access.type().generic()).asSpreader(Object[].class, rest.size()), rest);
    }
}
