package io.rtdebug.console.past;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.Immutables;
import io.rtdebug.console.model.Cell;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;

/** Runs one {@code invokedynamic} instruction, if it is of a kind that Java compilers write. */
final class DynamicCalls {
    /** In the recipe of a string concatenation, stands for the next argument. */
    private static final char ARGUMENT = 1;

    /** In the recipe of a string concatenation, stands for the next constant. */
    private static final char CONSTANT = 2;

    private static final int HASH_FACTOR = 31;

    private final Machine machine;
    private final CodeClass owner;
    private final InvokeDynamicInsnNode site;

    DynamicCalls(Machine machine, CodeClass owner, InvokeDynamicInsnNode site) {
        this.machine = machine;
        this.owner = owner;
        this.site = site;
    }

    Object call(List<@Nullable Object> arguments) {
        return switch (site.bsm.getOwner()) {
            case "java/lang/invoke/LambdaMetafactory" -> Lambdas.create(machine, owner, site, arguments);
            case "java/lang/invoke/StringConcatFactory" -> concatenate(arguments.iterator());
            case "java/lang/runtime/ObjectMethods" -> ofRecord(arguments);
            case "java/lang/runtime/SwitchBootstraps" ->
                caseFor(arguments.get(0), (Integer) Objects.requireNonNull(arguments.get(1)));
            default -> throw unknown();
        };
    }

    private Refusal unknown() {
        return Library.cannotRun(owner.type.getName() + " has a call that is linked by " + site.bsm.getName());
    }

    private String concatenate(Iterator<@Nullable Object> arguments) {
        String recipe = site.bsmArgs.length > 0
                ? (String) site.bsmArgs[0]
                : String.valueOf(ARGUMENT).repeat(Type.getArgumentCount(site.desc));
        StringBuilder text = new StringBuilder();
        for (int index = 0, constant = 1; index < recipe.length(); index++) {
            char part = recipe.charAt(index);
            text.append(
                    part == ARGUMENT
                            ? machine.text(arguments.next())
                            : part == CONSTANT ? site.bsmArgs[constant++] : part);
        }
        return text.toString();
    }

    /** Runs the {@code toString}, {@code hashCode} or {@code equals} that the compiler gives to a record. */
    private Object ofRecord(List<@Nullable Object> arguments) {
        if (site.name.equals("equals") && !owner.type.isInstance(arguments.get(1))) {
            return false;
        }
        StringJoiner text = new StringJoiner(", ", owner.type.getSimpleName() + "[", "]");
        int hash = 0;
        for (Object getter : Arrays.asList(site.bsmArgs).subList(2, site.bsmArgs.length)) {
            String name = ((Handle) getter).getName();
            Object value = component(arguments.get(0), name);
            if (site.name.equals("toString")) {
                text.add(name + "=" + machine.text(value));
            } else if (site.name.equals("hashCode")) {
                Object part = value == null ? 0 : machine.ask(value, Object.class, "hashCode", int.class);
                hash = hash * HASH_FACTOR + (Integer) Objects.requireNonNull(part);
            } else if (!areEqual(value, component(arguments.get(1), name))) {
                return false;
            }
        }
        return site.name.equals("toString") ? text.toString() : site.name.equals("equals") ? (Object) true : hash;
    }

    private @Nullable Object component(@Nullable Object record, String name) {
        Field field = Cell.OfField.find(owner.type, name);
        if (field == null) {
            throw Library.cannotRun("a reload has added the component " + name);
        }
        return machine.heap.read(new Cell.OfField(field, record));
    }

    private boolean areEqual(@Nullable Object one, @Nullable Object other) {
        return Boolean.TRUE.equals(machine.call(
                Objects.class, "equals", "(Ljava/lang/Object;Ljava/lang/Object;)Z", true, Arrays.asList(one, other)));
    }

    /** Returns the index of the first label of a pattern switch, from {@code first} on, that matches the value. */
    private int caseFor(@Nullable Object value, int first) {
        int index = value == null ? -1 : first;
        while (value != null && index < site.bsmArgs.length && !matches(site.bsmArgs[index], value)) {
            index++;
        }
        return index;
    }

    private boolean matches(Object label, Object value) {
        if (label instanceof Type type) {
            return owner.load(type).isInstance(value);
        }
        if (label instanceof String text) {
            return text.equals(
                    value instanceof Enum<?> constant && site.name.equals("enumSwitch") ? constant.name() : value);
        }
        if (label instanceof Integer) {
            return (value instanceof Character || (value instanceof Number && Immutables.isValue(value)))
                    && label.equals(Slot.convert(value, Type.INT_TYPE));
        }
        throw unknown();
    }
}
