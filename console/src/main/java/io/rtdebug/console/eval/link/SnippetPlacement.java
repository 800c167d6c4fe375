package io.rtdebug.console.eval.link;

import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.ClassSpace;
import io.rtdebug.console.eval.types.ConsoleClass;
import io.rtdebug.console.jvm.PrivateAccess;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Defines the classes of one console input, and tells which other classes the JVM lets them access. The input's classes
 * normally get a class loader of their own, which can be garbage collected. Code that must extend or catch a class that
 * is not public is defined in the package of the frame's class instead.
 *
 * <p>Classes are given by logical name: the internal name by which the compiler knows a class, whichever package the
 * class is defined in.
 */
final class SnippetPlacement {
    private final ClassSpace space;
    private final @Nullable Class<?> neighbour;
    private final Map<String, ClassNode> generated = new LinkedHashMap<>();
    private final Map<String, Class<?>> defined = new ConcurrentHashMap<>();
    private final Map<String, Boolean> accessible = new HashMap<>();

    /**
     * Creates a placement for the given classes.
     *
     * @param neighbour a class of the package to define them in; null to give them a class loader of their own
     */
    SnippetPlacement(ClassSpace space, List<ClassNode> classes, @Nullable Class<?> neighbour) {
        this.space = space;
        this.neighbour = neighbour;
        classes.forEach(it -> generated.put(it.name, it));
    }

    @Nullable
    ClassNode generated(String logicalName) {
        return generated.get(logicalName);
    }

    /** Returns the class that has the given logical name. */
    Class<?> load(String name) throws ClassNotFoundException {
        Class<?> own = defined.get(name);
        return own != null ? own : space.load(name);
    }

    boolean isAccessible(Type type) {
        return switch (type.getSort()) {
            case Type.METHOD ->
                isAccessible(type.getReturnType())
                        && Arrays.stream(type.getArgumentTypes()).allMatch(this::isAccessible);
            case Type.ARRAY -> isAccessible(type.getElementType());
            case Type.OBJECT ->
                generated.containsKey(type.getInternalName())
                        || accessible.computeIfAbsent(type.getInternalName(), this::mayName);
            default -> true;
        };
    }

    boolean isAccessible(String internalName) {
        return isAccessible(Type.getObjectType(internalName));
    }

    private boolean mayName(String name) {
        ClassHeader header = space.header(name);
        try {
            Class<?> type = space.load(name);
            boolean isPublic = header != null && (header.node().access & Opcodes.ACC_PUBLIC) != 0;
            if (neighbour == null) {
                return isPublic && type.getModule().isExported(type.getPackageName());
            }
            boolean samePackage = type.getClassLoader() == neighbour.getClassLoader()
                    && type.getPackageName().equals(neighbour.getPackageName());
            return samePackage
                    || (isPublic
                            && Class.forName(type.getName(), false, neighbour.getClassLoader()) == type
                            && neighbour.getModule().canRead(type.getModule())
                            && type.getModule().isExported(type.getPackageName(), neighbour.getModule()));
        } catch (ClassNotFoundException | LinkageError missing) {
            return false;
        }
    }

    /**
     * Returns a mapping from logical names to the names that the JVM sees. A class that the input's classes have no
     * access to is replaced by its nearest accessible superclass.
     */
    Remapper eraser() {
        return new Remapper(Opcodes.ASM9) {
            @Override
            public String map(String name) {
                if (generated.containsKey(name)) {
                    return neighbour == null ? name : inPackageOf(neighbour, name);
                }
                if (isAccessible(name)) {
                    ConsoleClass declared = space.declared(name);
                    return declared == null ? name : Type.getInternalName(declared.type());
                }
                ClassHeader header = space.header(name);
                return header == null || header.node().superName == null
                        ? "java/lang/Object"
                        : map(header.node().superName);
            }
        };
    }

    private static String inPackageOf(Class<?> neighbour, String name) {
        String folders = neighbour.getPackageName().replace('.', '/');
        return (folders.isEmpty() ? "" : folders + "/") + name.substring(name.lastIndexOf('/') + 1);
    }

    /** Defines every class, and initialises none. */
    void define() throws ReflectiveOperationException {
        Remapper eraser = eraser();
        Map<String, byte[]> files = new HashMap<>();
        generated.forEach((name, type) ->
                files.put(name, ClassRenamer.bytes(withoutClashingBridges(ClassRenamer.apply(type, eraser)))));
        ClassLoader loader = new SnippetLoader(space, files);
        for (String name : generated.keySet()) {
            define(name, files, loader);
        }
        generated.clear();
    }

    private void define(String name, Map<String, byte[]> files, ClassLoader loader)
            throws ReflectiveOperationException {
        ClassNode type = generated.get(name);
        if (type == null || defined.containsKey(name)) {
            return;
        }
        define(type.superName, files, loader);
        for (String superinterface : type.interfaces) {
            define(superinterface, files, loader);
        }
        defined.put(
                name,
                neighbour == null
                        ? loader.loadClass(name.replace('/', '.'))
                        : PrivateAccess.define(neighbour, Objects.requireNonNull(files.get(name))));
    }

    // Removes each bridge method that now duplicates another method. For example, if Hidden is not accessible,
    // compare(Hidden, Hidden) becomes compare(Object, Object), which is also the descriptor of its bridge.
    private static ClassNode withoutClashingBridges(ClassNode type) {
        List<MethodNode> all = List.copyOf(type.methods);
        type.methods.removeIf(bridge -> (bridge.access & Opcodes.ACC_BRIDGE) != 0
                && all.stream()
                        .anyMatch(it -> it != bridge && it.name.equals(bridge.name) && it.desc.equals(bridge.desc)));
        return type;
    }
}
