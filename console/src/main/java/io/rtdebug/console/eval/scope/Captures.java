package io.rtdebug.console.eval.scope;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.ClassSpace;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Variable;
import io.rtdebug.console.reload.EditedMembers;
import io.rtdebug.console.reload.Edits;
import java.lang.invoke.MethodType;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldNode;

/**
 * Reads the variables that a local or anonymous class has captured. The values come from the class's synthetic
 * {@code val$} fields, and each variable is returned under the name that it has in the source.
 */
public final class Captures {
    private static final String PREFIX = "val$";

    private Captures() {}

    /** Returns the frame's own variables, followed by the captured variables that no other variable or field hides. */
    public static List<Variable> locals(Frame frame, ClassSpace space) {
        Map<String, Variable> locals = new LinkedHashMap<>();
        // The constructor of a local class receives the captured variables as parameters with names like val$x, so
        // remove that prefix.
        frame.variables().forEach(it -> locals.putIfAbsent(sourceName(it.name()), it));
        Variable self = frame.self();
        Object instance = self != null && self.isAvailable() ? self.value() : null;
        Set<String> hidden = new HashSet<>();
        Class<?> type = Edits.host(frame.declaringClass());
        while (instance != null && type.getName().contains("$")) {
            ClassHeader header = space.header(Type.getInternalName(type));
            if (header == null) {
                break;
            }
            hidden.addAll(fieldsInScope(header, space));
            for (FieldNode field : header.captures()) {
                String name = sourceName(field.name);
                if (!hidden.contains(name)) {
                    locals.putIfAbsent(name, new Captured(name, field.desc, read(type, field, instance, space)));
                }
            }
            FieldNode outer = outerField(header);
            if (outer == null) {
                break;
            }
            instance = read(type, outer, instance, space);
            type = classOf(outer.desc, space);
        }
        return locals.entrySet().stream()
                .map(it -> it.getKey().equals(it.getValue().name())
                        ? it.getValue()
                        : new Captured(
                                it.getKey(),
                                it.getValue().descriptor(),
                                it.getValue().isAvailable() ? it.getValue().value() : null))
                .toList();
    }

    private static String sourceName(String name) {
        return name.startsWith(PREFIX) ? name.substring(PREFIX.length()) : name;
    }

    static List<String> fieldsInScope(ClassHeader header, ClassSpace space) {
        return space.hierarchy(header.name()).stream()
                .flatMap(owner -> owner.node().fields.stream()
                        .filter(field -> owner == header
                                || (field.access & (Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED)) != 0
                                || ((field.access & Opcodes.ACC_PRIVATE) == 0
                                        && owner.packageName().equals(header.packageName()))))
                .map(field -> field.name)
                .toList();
    }

    /**
     * Returns the field that holds the enclosing instance. Returns null if the class has no enclosing instance, or the
     * compiler has omitted the field as unused.
     */
    public static @Nullable FieldNode outerField(ClassHeader header) {
        return header.node().fields.stream()
                .filter(it -> (it.access & Opcodes.ACC_SYNTHETIC) != 0 && it.name.startsWith("this$"))
                .findFirst()
                .orElse(null);
    }

    private static Class<?> classOf(String descriptor, ClassSpace space) {
        return MethodType.fromMethodDescriptorString("()" + descriptor, space.loader())
                .returnType();
    }

    private static @Nullable Object read(Class<?> owner, FieldNode field, Object instance, ClassSpace space) {
        try {
            return EditedMembers.find(
                            Opcodes.H_GETFIELD, owner, field.name, MethodType.methodType(classOf(field.desc, space)))
                    .invoke(instance);
        } catch (Throwable e) {
            throw new Refusal("the captured variable " + sourceName(field.name) + " cannot be read: " + e);
        }
    }

    private record Captured(
            String name, String descriptor, @Nullable Object value) implements Variable {
        @Override
        public @Nullable String signature() {
            return null;
        }

        @Override
        public boolean isAvailable() {
            return true;
        }

        @Override
        public String whyReadOnly() {
            return "this class has only a copy of it; assign it in the method that declares it";
        }

        @Override
        public void assign(@Nullable Object newValue) {
            throw new Refusal(whyReadOnly());
        }
    }
}
