package io.rtdebug.agent.code;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InnerClassNode;
import org.objectweb.asm.tree.MethodNode;

/** A class's code as it was before the debugger instrumented it, parsed for analysis. */
public final class ClassCode {
    private final ClassNode node = new ClassNode();
    private final Map<String, MethodCode> methods = new LinkedHashMap<>();
    public final GeneratedCode generated;
    private final Set<String> withHandlers = new HashSet<>();
    /** The inferred variables of a class compiled without {@code -g}, or null if the class file names its variables. */
    public final @Nullable MissingVariables missing;

    public ClassCode(byte[] bytes) {
        this(bytes, null);
    }

    /**
     * @param source a function that takes the class file's major version and returns the class as compiled from its
     *     source with {@code -g}, or null if that cannot be done
     */
    public ClassCode(byte[] bytes, @Nullable IntFunction<byte @Nullable []> source) {
        boolean named = false;
        new ClassReader(bytes).accept(node, ClassReader.SKIP_FRAMES);
        boolean isAnonymous = false;
        for (InnerClassNode inner : node.innerClasses) {
            isAnonymous |= inner.innerName == null && inner.name.equals(node.name);
        }
        generated = new GeneratedCode(node.name, node.access, isAnonymous);
        for (MethodNode method : node.methods) {
            named |= method.localVariables != null && !method.localVariables.isEmpty();
        }
        missing = named
                ? null
                : new MissingVariables(bytes, generated, methods.values(), () -> {
                    byte[] twin = source == null ? null : source.apply(node.version & 0xFFFF);
                    return twin == null ? null : new ClassCode(twin).methods();
                });

        for (MethodNode method : node.methods) {
            if (!method.tryCatchBlocks.isEmpty()) {
                withHandlers.add(method.name);
            }
            if (method.instructions.size() > 0) {
                methods.put(method.name + method.desc, new MethodCode(node.name, method, generated, missing));
            }
        }
        for (MethodCode method : methods.values()) {
            if (named && !CaptureNames.isEcjLambda(method)) {
                CaptureNames.find(method, methods);
            }
        }
    }

    public String name() {
        return node.name;
    }

    /**
     * If the class was compiled without {@code -g}, recovers the names of its local variables from its source. Only
     * names that can be proved to match the bytecode are used.
     */
    public void findNames() {
        if (missing != null) {
            missing.findNames();
        }
    }

    /**
     * Returns whether the class can have gates, the {@code invokedynamic} instructions that test whether a breakpoint
     * should stop. Class files older than Java 7 cannot.
     */
    public boolean takesGates() {
        return (node.version & 0xFFFF) >= Opcodes.V1_7;
    }

    /** Returns the methods that have code. */
    public Collection<MethodCode> methods() {
        return methods.values();
    }

    public @Nullable MethodCode method(String nameAndDescriptor) {
        return methods.get(nameAndDescriptor);
    }

    /** Returns whether any method of that name has an exception handler. */
    public boolean hasHandlersIn(String methodName) {
        return withHandlers.contains(methodName);
    }

    /**
     * Returns the names of the nested classes that this class declares or refers to, from its {@code InnerClasses}
     * attribute.
     */
    public List<String> nestedClasses() {
        List<String> names = new ArrayList<>();
        for (InnerClassNode inner : node.innerClasses) {
            names.add(inner.name);
        }
        return names;
    }
}
