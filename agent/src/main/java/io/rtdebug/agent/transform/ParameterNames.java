package io.rtdebug.agent.transform;

import io.rtdebug.agent.classes.ClassLookup;
import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.jvm.WeakIdentityMap;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.ParameterNode;

/**
 * Preserves the parameter names that {@code javac -parameters} recorded, which frameworks such as Spring use to bind
 * requests. JDK 17 leaves the names out of the bytes that it rebuilds for a retransformation, so the class would lose
 * them for good.
 */
final class ParameterNames {
    private static final String ATTRIBUTE = "MethodParameters";

    /**
     * The saved parameters of each class, by method name and descriptor. Methods without recorded names are left out.
     */
    private final WeakIdentityMap<Class<?>, Map<String, List<ParameterNode>>> saved = new WeakIdentityMap<>();

    /** Saves a class's parameter names. Call this before the class is retransformed. */
    void save(Class<?> type) {
        if (Runtime.version().feature() > 19 || saved.get(type) != null || ClassOrigins.isJdk(type)) {
            return;
        }
        byte[] file = ClassLookup.classFile(type.getClassLoader(), ClassOrigins.internalName(type));
        // Reflection loads the types in every signature, so avoid it if the class file shows that there are no names.
        if (file != null && !mentionsNames(file)) {
            saved.put(type, Map.of());
            return;
        }
        try {
            saved.put(type, byReflection(type));
        } catch (LinkageError | RuntimeException missingType) {
            saved.put(type, file == null ? Map.of() : fromFile(file));
        }
    }

    /** Replaces the saved names after a class has been redefined, if the new bytes record any parameter names. */
    void replace(Class<?> type, byte[] bytes) {
        if (Runtime.version().feature() <= 19 && mentionsNames(bytes)) {
            saved.put(type, fromFile(bytes));
        }
    }

    private static boolean mentionsNames(byte[] bytes) {
        return new String(bytes, StandardCharsets.ISO_8859_1).contains(ATTRIBUTE);
    }

    private static Map<String, List<ParameterNode>> byReflection(Class<?> type) {
        Map<String, List<ParameterNode>> names = new HashMap<>();
        for (Method method : type.getDeclaredMethods()) {
            add(names, method.getName() + Type.getMethodDescriptor(method), method);
        }
        for (java.lang.reflect.Constructor<?> constructor : type.getDeclaredConstructors()) {
            add(names, "<init>" + Type.getConstructorDescriptor(constructor), constructor);
        }
        return names;
    }

    private static void add(Map<String, List<ParameterNode>> names, String key, java.lang.reflect.Executable method) {
        List<ParameterNode> parameters = new ArrayList<>();
        boolean recorded = false;
        for (java.lang.reflect.Parameter parameter : method.getParameters()) {
            recorded |= parameter.isNamePresent() || parameter.getModifiers() != 0;
            parameters.add(new ParameterNode(
                    parameter.isNamePresent() ? parameter.getName() : null, parameter.getModifiers()));
        }
        if (recorded) {
            names.put(key, parameters);
        }
    }

    private static Map<String, List<ParameterNode>> fromFile(byte[] file) {
        Map<String, List<ParameterNode>> names = new HashMap<>();
        for (MethodNode method : new ClassHeader(file).read(ClassReader.SKIP_CODE).methods) {
            if (method.parameters != null) {
                names.put(method.name + method.desc, method.parameters);
            }
        }
        return names;
    }

    /** Returns the bytes with the saved names put back, or the same array if no names are missing. */
    byte[] restore(Class<?> type, byte[] bytes) {
        Map<String, List<ParameterNode>> names = saved.get(type);
        if (names == null || names.isEmpty()) {
            return bytes;
        }
        ClassNode node = new ClassHeader(bytes).read(0);
        if (node.methods.stream().anyMatch(it -> it.parameters != null)) {
            return bytes;
        }
        node.methods.forEach(it -> it.parameters = names.get(it.name + it.desc));
        ClassWriter writer = new ClassWriter(new ClassReader(bytes), 0);
        node.accept(writer);
        return writer.toByteArray();
    }
}
