package io.rtdebug.console.eval.scope;

import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.ClassSpace;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;

/** The methods whose source text lies around a frame's line: its own, a lambda's host, a local class's host, and so on. */
public final class Enclosure {
    private final List<Link> links = new ArrayList<>();

    /** A method, with code. */
    public record Link(ClassHeader owner, MethodNode method) {
        public boolean isLambda() {
            return (method.access & Opcodes.ACC_SYNTHETIC) != 0 && method.name.contains("lambda$");
        }

        public Stream<LocalVariableNode> locals() {
            return method.localVariables == null ? Stream.empty() : method.localVariables.stream();
        }
    }

    public Enclosure(
            @Nullable ClassHeader header, @Nullable String name, @Nullable String descriptor, ClassSpace space) {
        ClassHeader owner = header;
        MethodNode method = owner == null ? null : find(owner, name, descriptor);
        while (owner != null) {
            while (method != null) {
                Link link = new Link(owner, method);
                boolean isNew = !links.contains(link) && links.add(link);
                method = isNew && link.isLambda() ? hostOf(owner, method) : null;
            }
            ClassHeader parent = space.header(owner.parent());
            method = parent != null && owner.isLocal() ? creatorOf(owner, parent) : null;
            owner = parent;
        }
    }

    /** Innermost first. */
    public List<Link> links() {
        return links;
    }

    private static @Nullable MethodNode find(ClassHeader owner, @Nullable String name, @Nullable String descriptor) {
        return owner.withCode().methods.stream()
                .filter(it -> it.name.equals(name) && it.desc.equals(descriptor))
                .findFirst()
                .orElse(null);
    }

    private static @Nullable MethodNode hostOf(ClassHeader owner, MethodNode lambda) {
        return firstWith(
                owner,
                instruction -> instruction instanceof InvokeDynamicInsnNode dynamic
                        && Arrays.stream(dynamic.bsmArgs)
                                .anyMatch(it -> it instanceof Handle handle
                                        && handle.getName().equals(lambda.name)));
    }

    // EnclosingMethod may pass over a lambda, and names nothing for an initialiser.
    private static @Nullable MethodNode creatorOf(ClassHeader local, ClassHeader parent) {
        MethodNode creator = firstWith(
                parent,
                instruction -> instruction.getOpcode() == Opcodes.NEW
                        && ((TypeInsnNode) instruction).desc.equals(local.name()));
        return creator != null ? creator : find(parent, local.node().outerMethod, local.node().outerMethodDesc);
    }

    private static @Nullable MethodNode firstWith(ClassHeader owner, Predicate<AbstractInsnNode> wanted) {
        return owner.withCode().methods.stream()
                .filter(it -> !it.name.equals("$deserializeLambda$")
                        && Arrays.stream(it.instructions.toArray()).anyMatch(wanted))
                .findFirst()
                .orElse(null);
    }

    /** Whether a local class is declared in one of these methods. */
    public boolean declares(ClassHeader local) {
        return links.stream()
                .anyMatch(link -> link.owner().name().equals(local.parent())
                        && (local.node().outerMethod == null
                                ? link.method().name.startsWith("<") || link.method() == creatorOf(local, link.owner())
                                : link.method().name.equals(local.node().outerMethod)
                                        && link.method().desc.equals(local.node().outerMethodDesc)));
    }

    /** The type variables of these methods and their classes; an inner one hides an outer one. */
    public Map<String, JavaType.Parameter> typeVariables() {
        Map<String, JavaType.Parameter> variables = new LinkedHashMap<>();
        for (Link link : links) {
            Stream.of(Signatures.of(link.method()), Signatures.of(link.owner().node()))
                    .flatMap(shape -> shape.variables().stream())
                    .forEach(variable -> variables.putIfAbsent(variable.name(), variable));
        }
        return variables;
    }

    /** Whether one of the methods declares the type variable, rather than a class. */
    public boolean isMethodVariable(String name) {
        return links.stream()
                .flatMap(it -> Signatures.of(it.method()).variables().stream())
                .anyMatch(it -> it.name().equals(name));
    }
}
