package io.rtdebug.agent.classes;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Answers questions about supertypes by reading class files, since a class file transformer must not load classes. If a
 * class file is missing, the answer is the cautious one: for example, the class is not taken to be a subtype of
 * anything. Classes are given by their internal names, such as {@code a/B$C}.
 */
public final class ClassHierarchy {
    public static final String OBJECT = "java/lang/Object";

    private static final Header MISSING = new Header(false, List.of(), Set.of());
    private static final Map<String, Header> JDK_HEADERS = new ConcurrentHashMap<>();

    private final @Nullable ClassLoader loader;
    private final ClassReader current;
    private final Map<String, Header> headers = new HashMap<>();

    /**
     * Maps a class to the set of itself and all its supertypes. The set is empty if the class file of any of them is
     * missing.
     */
    private final Map<String, Set<String>> closures = new HashMap<>();

    /**
     * What is kept from one class file.
     *
     * @param supertypes the superclass first, and then the interfaces
     */
    private record Header(boolean isInterface, List<String> supertypes, Set<String> protectedMembers) {}

    /** @param current the class that is being instrumented, for which the class loader may have no class file */
    public ClassHierarchy(@Nullable ClassLoader loader, ClassReader current) {
        this.loader = loader;
        this.current = current;
    }

    /**
     * Returns whether {@code type} is {@code supertype} or a subtype of it. Returns false unless the class and all of
     * its supertypes can be found, because the JVM must be able to load them to make the same check.
     */
    public boolean isSubtype(String type, String supertype) {
        Set<String> all = closures.get(type);
        if (all == null) {
            all = new HashSet<>();
            if (!addWithSupertypes(type, all)) {
                all.clear();
            }
            closures.put(type, all);
        }
        return all.contains(supertype);
    }

    public boolean isInterface(String type) {
        return header(type).isInterface && isSubtype(type, OBJECT);
    }

    /** Returns the superclass, or null for {@code Object} and for a class that cannot be found. */
    public @Nullable String superclass(String type) {
        List<String> supertypes = header(type).supertypes;
        return supertypes.isEmpty() ? null : supertypes.get(0);
    }

    /**
     * Returns whether the verifier may require the receiver of a member to be an instance of the current class, the one
     * that is being instrumented. The verifier requires that for a protected member which the code refers to through
     * one of the current class's superclasses (JVMS 4.10.1.8).
     */
    public boolean mayBeProtected(String owner, String member) {
        boolean isOwnerPassed = false;
        Set<String> seen = new HashSet<>();
        for (String type = current.getSuperName(); type != null && seen.add(type); type = superclass(type)) {
            isOwnerPassed |= type.equals(owner);
            if (type.equals(OBJECT)) {
                return isOwnerPassed && (member.equals("clone") || member.equals("finalize"));
            }
            if (isOwnerPassed && header(type).protectedMembers.contains(member)) {
                return true;
            }
        }
        return true;
    }

    private boolean addWithSupertypes(String type, Set<String> found) {
        if (!found.add(type) || type.equals(OBJECT)) {
            return true;
        }
        boolean isComplete = header(type) != MISSING;
        for (String supertype : header(type).supertypes) {
            isComplete &= addWithSupertypes(supertype, found);
        }
        return isComplete;
    }

    private Header header(String type) {
        Map<String, Header> known = type.startsWith("java/") ? JDK_HEADERS : headers;
        Header header = known.get(type);
        if (header == null) {
            header = read(type);
            known.put(type, header);
        }
        return header;
    }

    private Header read(String type) {
        ClassNode node = new ClassNode();
        try {
            ClassReader reader = current;
            if (!type.equals(current.getClassName())) {
                byte[] bytes = ClassLookup.classFile(type.startsWith("java/") ? null : loader, type);
                if (bytes == null) {
                    return MISSING;
                }
                reader = new ClassReader(bytes);
            }
            reader.accept(node, ClassReader.SKIP_CODE | ClassReader.SKIP_DEBUG);
        } catch (IllegalArgumentException | IndexOutOfBoundsException unreadable) {
            return MISSING;
        }
        if ((node.version & 0xFFFF) > Opcodes.V17 - 17 + Runtime.version().feature()) {
            // The class file's version is too new for this JVM to load.
            return MISSING;
        }
        List<String> supertypes = new ArrayList<>(node.superName == null ? List.of() : List.of(node.superName));
        supertypes.addAll(node.interfaces);
        return new Header((node.access & Opcodes.ACC_INTERFACE) != 0, supertypes, protectedMembers(node));
    }

    private static Set<String> protectedMembers(ClassNode node) {
        Set<String> names = new HashSet<>();
        for (FieldNode field : node.fields) {
            if ((field.access & Opcodes.ACC_PROTECTED) != 0) {
                names.add(field.name);
            }
        }
        for (MethodNode method : node.methods) {
            if ((method.access & Opcodes.ACC_PROTECTED) != 0) {
                names.add(method.name);
            }
        }
        return names;
    }
}
