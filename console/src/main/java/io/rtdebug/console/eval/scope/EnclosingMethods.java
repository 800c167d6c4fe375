package io.rtdebug.console.eval.scope;

import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.ClassSpace;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * The methods whose source text encloses a frame's line. The first is the frame's own method. A lambda is followed by
 * the method that contains the lambda, a method of a local class is followed by the method that declares the class, and
 * so on outwards.
 */
public final class EnclosingMethods {
    private final List<Link> links = new ArrayList<>();
    private final Map<String, JavaType.Parameter> typeVariables = new LinkedHashMap<>();
    private final Map<String, String> declarers = new HashMap<>();

    /** One of the enclosing methods, including its bytecode, and the class that it belongs to. */
    public record Link(ClassHeader owner, MethodNode method) {
        public boolean isLambda() {
            return (method.access & Opcodes.ACC_SYNTHETIC) != 0 && method.name.contains("lambda$");
        }

        public Stream<LocalVariableNode> locals() {
            return method.localVariables == null ? Stream.empty() : method.localVariables.stream();
        }
    }

    public EnclosingMethods(
            @Nullable ClassHeader header, @Nullable String name, @Nullable String descriptor, ClassSpace space) {
        ClassHeader owner = header;
        MethodNode method = owner == null ? null : find(owner, name, descriptor);
        while (owner != null) {
            while (method != null) {
                Link link = new Link(owner, method);
                boolean isNew = !links.contains(link) && links.add(link);
                note(Signatures.of(method), owner.name() + "." + method.name + method.desc);
                method = isNew && link.isLambda() ? hostOf(owner, method) : null;
            }
            note(Signatures.of(owner.node()), owner.name());
            ClassHeader parent = space.header(owner.parent());
            method = parent != null && owner.isLocal() ? creatorOf(owner, parent) : null;
            owner = owner.isLocal() || !owner.is(Opcodes.ACC_STATIC) ? parent : null;
        }
    }

    private void note(Signatures.Shape shape, String declarer) {
        for (JavaType.Parameter variable : shape.variables()) {
            typeVariables.putIfAbsent(variable.name(), variable);
            declarers.putIfAbsent(variable.name(), declarer);
        }
    }

    /** Returns the enclosing methods, innermost first. */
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
        return firstWith(owner, makesLambda(lambda));
    }

    private static Predicate<AbstractInsnNode> makesLambda(MethodNode lambda) {
        return instruction -> instruction instanceof InvokeDynamicInsnNode dynamic
                && Arrays.stream(dynamic.bsmArgs)
                        .anyMatch(it ->
                                it instanceof Handle handle && handle.getName().equals(lambda.name));
    }

    private static Predicate<AbstractInsnNode> makesObject(ClassHeader type) {
        return instruction ->
                instruction.getOpcode() == Opcodes.NEW && ((TypeInsnNode) instruction).desc.equals(type.name());
    }

    // Returns the method that encloses a local class. Prefers the method that instantiates the class to the one named
    // by the class file's EnclosingMethod attribute, because that attribute may skip over a lambda, and names no method
    // for a class in an initialiser.
    private static @Nullable MethodNode creatorOf(ClassHeader local, ClassHeader parent) {
        MethodNode creator = firstWith(parent, makesObject(local));
        return creator != null ? creator : find(parent, local.node().outerMethod, local.node().outerMethodDesc);
    }

    private static @Nullable MethodNode firstWith(ClassHeader owner, Predicate<AbstractInsnNode> wanted) {
        return owner.withCode().methods.stream()
                .filter(it -> !it.name.equals("$deserializeLambda$")
                        && Arrays.stream(it.instructions.toArray()).anyMatch(wanted))
                .findFirst()
                .orElse(null);
    }

    /** Returns whether a local class is declared in one of the enclosing methods. */
    public boolean declares(ClassHeader local) {
        return links.stream()
                .anyMatch(link -> link.owner().name().equals(local.parent())
                        && (local.node().outerMethod == null
                                ? link.method().name.startsWith("<") || link.method() == creatorOf(local, link.owner())
                                : link.method().name.equals(local.node().outerMethod)
                                        && link.method().desc.equals(local.node().outerMethodDesc)));
    }

    /**
     * Returns the type variables of the enclosing methods and their classes, by name. An inner type variable hides an
     * outer one of the same name.
     */
    public Map<String, JavaType.Parameter> typeVariables() {
        return typeVariables;
    }

    /**
     * Returns, for each type variable's name, the method or class that declares it. This distinguishes the type
     * variable from another of the same name.
     */
    Map<String, String> declarers() {
        return declarers;
    }

    /**
     * Returns the type with each type variable replaced by its erasure, which is found from the bounds that the
     * enclosing methods and classes declare.
     */
    public JavaType withoutVariables(JavaType type) {
        return type.map(part -> part instanceof JavaType.TypeVariable variable ? erasure(variable) : part);
    }

    private JavaType erasure(JavaType.TypeVariable variable) {
        JavaType.Parameter declared = typeVariables.get(variable.name());
        JavaType bound = declared == null || declared.bounds().isEmpty()
                ? JavaType.OBJECT
                : declared.bounds().get(0);
        if (bound instanceof JavaType.TypeVariable other && !other.equals(variable)) {
            return erasure(other);
        }
        return bound instanceof JavaType.Named named ? JavaType.named(named.name()) : JavaType.OBJECT;
    }

    /**
     * Returns the locals of the method at index {@code level} of {@link #links} that are in scope where it creates the
     * lambda or object to which the method at {@code level - 1} belongs. {@code level} must be above 0.
     */
    Stream<LocalVariableNode> localsAround(int level) {
        Link link = links.get(level);
        Link inner = links.get(level - 1);
        InsnList code = link.method().instructions;
        Predicate<AbstractInsnNode> makes = inner.isLambda() ? makesLambda(inner.method()) : makesObject(inner.owner());
        int site = Arrays.stream(code.toArray())
                .filter(makes)
                .mapToInt(code::indexOf)
                .findFirst()
                .orElse(-1);
        // A named local class may be declared well before it is first instantiated, and sees only the locals that are
        // declared before the class.
        int declaredAt = inner.isLambda() ? -1 : inner.owner().firstLine();
        return link.locals()
                .filter(it -> code.indexOf(it.start) <= site
                        && site < code.indexOf(it.end)
                        && (declaredAt < 0 || lineBefore(it.start) <= declaredAt));
    }

    /** Returns the line number in effect at an instruction, or -1 if no line number precedes it. */
    public static int lineBefore(AbstractInsnNode instruction) {
        for (AbstractInsnNode next = instruction; next != null; next = next.getPrevious()) {
            if (next instanceof LineNumberNode number) {
                return number.line;
            }
        }
        return -1;
    }

    /** Returns whether the type variable is declared by one of the enclosing methods, rather than by a class. */
    public boolean isMethodVariable(String name) {
        return links.stream()
                .flatMap(it -> Signatures.of(it.method()).variables().stream())
                .anyMatch(it -> it.name().equals(name));
    }
}
