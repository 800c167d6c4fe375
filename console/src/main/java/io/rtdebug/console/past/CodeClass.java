package io.rtdebug.console.past;

import io.rtdebug.console.jvm.ObjectFields;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.reload.EditedFields;
import io.rtdebug.console.reload.Edits;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** A loaded class, with its bytecode parsed for the interpreter. */
final class CodeClass {
    final Class<?> type;
    final ClassNode node = new ClassNode();

    /** How names are resolved if the class was typed at the console; null for a class of the program or the JDK. */
    final TypedCode.@Nullable Names typed;

    private final Map<String, Method> methods = new HashMap<>();
    private final Map<String, Class<?>> classes = new ConcurrentHashMap<>();
    private final Map<FieldInsnNode, EditedFields.Shown> fields = new ConcurrentHashMap<>();

    /** One method of the class. Two methods are equal only if they are the same object. */
    static final class Method {
        final CodeClass owner;
        final MethodNode node;
        final Type[] parameters;
        final Type result;

        Method(CodeClass owner, MethodNode node) {
            this.owner = owner;
            this.node = node;
            parameters = Type.getArgumentTypes(node.desc);
            result = Type.getReturnType(node.desc);
        }

        boolean is(int modifiers) {
            return (node.access & modifiers) != 0;
        }

        String title() {
            return CodeClass.title(owner.node.name, node.name);
        }
    }

    CodeClass(Class<?> type, byte[] classFile, TypedCode.@Nullable Names typed) {
        this.type = type;
        this.typed = typed;
        new ClassReader(classFile).accept(node, ClassReader.SKIP_FRAMES);
        for (MethodNode method : node.methods) {
            methods.put(method.name + method.desc, new Method(this, method));
        }
    }

    /** Returns a member's name for a message, such as {@code List.clear}. */
    static String title(String owner, String member) {
        return owner.replaceFirst(".*[/$]", "") + "." + member.replace(TypedCode.ALIAS, "");
    }

    /** Returns the method that this class declares with the given name and descriptor, joined, or null. */
    @Nullable
    Method declared(String method) {
        return methods.get(method);
    }

    /** Returns the class that this class's code means by an internal name, without initialising it. */
    Class<?> load(String name) {
        return classes.computeIfAbsent(name, key -> load(Type.getObjectType(key)));
    }

    Class<?> load(Type wanted) {
        if (wanted.getSort() == Type.ARRAY) {
            return load(Type.getType(wanted.getDescriptor().substring(1))).arrayType();
        }
        if (wanted.getSort() != Type.OBJECT) {
            return MethodType.fromMethodDescriptorString("()" + wanted, null).returnType();
        }
        try {
            return typed != null
                    ? typed.load(wanted.getInternalName())
                    : Class.forName(wanted.getClassName(), false, type.getClassLoader());
        } catch (ClassNotFoundException | LinkageError missing) {
            throw new Raised(new NoClassDefFoundError(wanted.getInternalName()));
        }
    }

    /** Returns the field that one of this class's instructions uses. */
    EditedFields.Shown field(FieldInsnNode use) {
        return fields.computeIfAbsent(use, key -> field(load(use.owner), use.name.replace(TypedCode.ALIAS, "")));
    }

    private EditedFields.Shown field(Class<?> owner, String name) {
        // The console's compiler may give the field for the enclosing instance another number than javac did.
        Field loaded = typed != null && name.startsWith("this$")
                ? ObjectFields.of(owner).stream()
                        .filter(it -> it.getName().startsWith("this$"))
                        .findFirst()
                        .orElse(null)
                : Cell.OfField.find(owner, name);
        Class<?> above =
                loaded == null ? Object.class : loaded.getDeclaringClass().getSuperclass();
        for (Class<?> next = owner; next != null && next != above; next = next.getSuperclass()) {
            if (Edits.of(next) != null) {
                for (EditedFields.Shown field : EditedFields.declaredBy(next)) {
                    if (field.name().equals(name)) {
                        return field;
                    }
                }
            }
        }
        if (loaded == null) {
            throw Library.cannotRun("it uses " + title(Type.getInternalName(owner), name) + ", which cannot be read");
        }
        return EditedFields.shown(name, loaded);
    }
}
