package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.past.TypedCode;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * The classes and members that have been opened for one piece of typed Java. To open one is to show it to the compiler
 * as public, after the compiler has refused it as not visible. A field or method is opened by adding a public copy
 * under an alias, and only the use that the compiler refused is renamed to the alias. So no other name or overload in
 * the input changes its meaning.
 */
public final class OpenedMembers {
    public static final String ALIAS = TypedCode.ALIAS;

    private static final int ACCESS = Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED | Opcodes.ACC_PRIVATE;

    final Set<String> members = new HashSet<>();
    /** The classes whose constructors are all to be made public. */
    final Set<String> constructors = new HashSet<>();

    final Set<String> types = new HashSet<>();
    boolean allTypes;
    boolean allConstructors;

    static int opened(int access) {
        return (access & ~ACCESS) | Opcodes.ACC_PUBLIC;
    }

    boolean isEmpty() {
        return !allTypes && !allConstructors && members.isEmpty() && constructors.isEmpty() && types.isEmpty();
    }

    boolean opensType(String name) {
        return allTypes || types.contains(name);
    }

    boolean opensConstructors(String name) {
        return allConstructors || constructors.contains(name);
    }

    /** Returns whether {@link #apply} would change the given class. */
    boolean affects(ClassHeader header) {
        if (isEmpty()) {
            return false;
        }
        ClassNode node = header.node();
        return (opensType(node.name) && (header.modifiers() & Opcodes.ACC_PUBLIC) == 0)
                || opensConstructors(node.name)
                || node.fields.stream().anyMatch(it -> members.contains(it.name))
                || node.methods.stream().anyMatch(it -> members.contains(it.name));
    }

    /** Opens the class and its members by changing {@code node} in place, so the caller must pass its own copy. */
    void apply(ClassNode node) {
        if (opensType(node.name)) {
            node.access = opened(node.access);
            node.innerClasses.stream()
                    .filter(it -> it.name.equals(node.name))
                    .forEach(it -> it.access = opened(it.access));
        }
        for (FieldNode field : List.copyOf(node.fields)) {
            if (members.contains(field.name)) {
                int access = opened(field.access) & ~Opcodes.ACC_ENUM;
                node.fields.add(new FieldNode(access, field.name + ALIAS, field.desc, field.signature, field.value));
            }
        }
        for (MethodNode method : List.copyOf(node.methods)) {
            if (method.name.equals("<init>") && opensConstructors(node.name)) {
                method.access = opened(method.access);
            } else if (members.contains(method.name) && (node.access & Opcodes.ACC_ANNOTATION) == 0) {
                // The alias is never abstract, since a second abstract method would stop an interface being functional.
                int access = opened(method.access) & ~Opcodes.ACC_ABSTRACT;
                String[] thrown = method.exceptions.toArray(new String[0]);
                node.methods.add(new MethodNode(access, method.name + ALIAS, method.desc, method.signature, thrown));
            }
        }
    }
}
