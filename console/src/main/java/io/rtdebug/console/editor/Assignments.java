package io.rtdebug.console.editor;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.jvm.Interventions;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.operation.JavaOperations;
import io.rtdebug.console.parse.Arguments;
import io.rtdebug.console.render.Exceptions;
import io.rtdebug.console.render.Renderer;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Assigns a new value to a variable, field or element in the editor's tree of variables. */
final class Assignments {
    private final JavaOperations java;
    private final VariableTree tree;

    Assignments(JavaOperations java, VariableTree tree) {
        this.java = java;
        this.tree = tree;
    }

    VariableTree.Child find(@Nullable StoppedThread thread, VariableTree.Parent parent, String name) {
        return tree.named(thread, parent).stream()
                .filter(it -> it.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new Refusal("there is no " + name + " there"));
    }

    /**
     * Assigns the value of an expression to the variable, field or element called {@code name} under {@code parent},
     * and returns the new value. The stack frame that {@code parent} belongs to must already be selected.
     */
    @Nullable
    Object assign(@Nullable StoppedThread thread, VariableTree.Parent parent, String name, String expression)
            throws Thrown {
        if (thread != null && thread.past != null) {
            throw new Refusal(Past.READ_ONLY);
        }
        if (parent instanceof VariableTree.Composite whole && whole.to() >= 0) {
            return element(whole.value(), name, expression);
        }
        VariableTree.Child child = find(thread, parent, name);
        if (parent instanceof VariableTree.Locals || child.field() == null) {
            if (child.path() == null) {
                throw new Refusal(name + " is no variable of the program's; assign what holds it in the debug console");
            }
            return java.value(child.path() + " = (" + expression + "\n)");
        }
        Field field = child.field();
        if (Modifier.isFinal(field.getModifiers())) {
            throw new Refusal(name + " is final, and compiled code may rely on its value");
        }
        Object value = valueFor(field.getType(), expression);
        Interventions.note(List.of(field.getName()));
        PrivateAccess.write(field, parent instanceof VariableTree.Composite owner ? owner.value() : null, value);
        return value;
    }

    private @Nullable Object element(Object container, String name, String expression) throws Thrown {
        int index = Arguments.number(name.replaceAll("^\\[|]$", ""), "an element's index");
        if (!container.getClass().isArray() && !(container instanceof List)) {
            throw new Refusal(
                    "only an array's or a list's elements can be set here; call a method of this one in the debug console");
        }
        Object value = valueFor(
                container instanceof List ? Object.class : container.getClass().getComponentType(), expression);
        try {
            if (container instanceof List<?> list) {
                setElement(list, index, value);
            } else {
                Array.set(container, index, value);
            }
        } catch (Refusal ours) {
            throw ours;
        } catch (RuntimeException refused) {
            throw new Refusal("it cannot be set: " + Exceptions.describe(refused));
        }
        return value;
    }

    /**
     * Sets an element of a list. The list's element type is erased, so the new value is checked against the class of
     * the old element instead.
     */
    @SuppressWarnings("unchecked")
    private static void setElement(List<?> list, int index, @Nullable Object value) {
        Object old = list.get(index);
        if (old != null
                && value != null
                && old.getClass() != value.getClass()
                && (Renderer.isPlain(old) || Renderer.isPlain(value))) {
            throw new Refusal("this element is a " + old.getClass().getSimpleName() + ", not a "
                    + value.getClass().getSimpleName() + "; if the list takes both, call its set in the debug console");
        }
        ((List<@Nullable Object>) list).set(index, value);
    }

    private @Nullable Object valueFor(Class<?> type, String expression) throws Thrown {
        if (type.isPrimitive()) {
            // Use an array initialiser, which converts as an assignment does. A cast would silently drop digits.
            return java.value("new " + type.getName() + "[] {(" + expression + "\n)}[0]");
        }
        Object value = java.value(expression);
        if (value != null && !type.isInstance(value)) {
            throw new Refusal("a " + value.getClass().getTypeName() + " is no " + type.getTypeName());
        }
        return value;
    }
}
