package io.rtdebug.console.reload;

import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.reflect.Modifier;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * The two forms of one class. It is filled in while a reload is prepared, and does not change once {@link Edits} has it.
 *
 * @param bytes the source form, with code
 * @param homes by {@link #key(MethodNode)}. A method keeps its home for good, even when it is removed
 * @param addedFields by {@link #key(FieldNode)}, those whose values are kept outside the class
 * @param renamedFields by the same key, the names that those have in the loaded form
 * @param written by internal name, the code that the class and its companions were last given
 * @param isRetired whether the source no longer has the class, though its objects may live on
 */
@SuppressWarnings("ArrayRecordComponent") // They are never compared.
public record EditedClass(
        byte[] bytes,
        ClassNode source,
        ClassNode loaded,
        Map<String, Home> homes,
        Set<String> addedFields,
        Map<String, String> renamedFields,
        Map<String, byte[]> written,
        boolean isRetired) {
    /** Stands for the access flags of a member that is not there. */
    public static final int ABSENT = -1;

    static final String STATIC = " static";

    private static final int VISIBILITY = Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED | Opcodes.ACC_PRIVATE;
    private static final int OF_METHODS =
            VISIBILITY | Opcodes.ACC_STATIC | Opcodes.ACC_SYNCHRONIZED | Opcodes.ACC_ABSTRACT;
    private static final int OF_FIELDS = VISIBILITY | Opcodes.ACC_STATIC | Opcodes.ACC_FINAL | Opcodes.ACC_VOLATILE;

    /** A static method of a companion. If it was written as an instance method, it takes {@code this} first. */
    public record Home(String className, String name, String descriptor) {
        /** @param loader the host's */
        public MethodHandle find(ClassLoader loader, MethodType type) throws ReflectiveOperationException {
            return PrivateAccess.lookup()
                    .findStatic(Class.forName(className.replace('/', '.'), false, loader), name, type);
        }
    }

    public static String key(MethodNode method) {
        return key(method.name, method.desc, Modifier.isStatic(method.access));
    }

    public static String key(FieldNode field) {
        return key(field.name, " " + field.desc, Modifier.isStatic(field.access));
    }

    static String key(String name, String descriptor, boolean isStatic) {
        return name + descriptor + (isStatic ? STATIC : "");
    }

    public static @Nullable MethodNode method(ClassNode form, String name, String descriptor) {
        for (MethodNode method : form.methods) {
            if (method.name.equals(name) && method.desc.equals(descriptor)) {
                return method;
            }
        }
        return null;
    }

    public static @Nullable FieldNode field(ClassNode form, String name, String descriptor) {
        for (FieldNode field : form.fields) {
            if (field.name.equals(name) && field.desc.equals(descriptor)) {
                return field;
            }
        }
        return null;
    }

    /** The flags of a method or a field, as the descriptor tells; or {@link #ABSENT}. */
    public static int access(ClassNode form, String name, String descriptor) {
        MethodNode method = method(form, name, descriptor);
        FieldNode field = field(form, name, descriptor);
        return method != null ? method.access : field != null ? field.access : ABSENT;
    }

    /** @param access a method's flags, or {@link #ABSENT} */
    public static boolean isOverridable(int access) {
        return access != ABSENT && (access & (Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC)) == 0;
    }

    /** Whether a form has a field of that name and type, and static or not alike. */
    public static boolean declares(ClassNode form, FieldNode field) {
        return form.fields.stream().anyMatch(it -> key(it).equals(key(field)));
    }

    public static boolean declaresClone(ClassNode form) {
        return form.methods.stream()
                .anyMatch(it -> it.name.equals("clone") && it.desc.startsWith("()") && !Modifier.isAbstract(it.access));
    }

    public String name() {
        return source.name;
    }

    /** Whether a field's values are kept outside the class. */
    public boolean isAdded(FieldNode field) {
        return addedFields.contains(key(field));
    }

    /** What a field of the source form is called in the loaded form. */
    public String slotName(FieldNode field) {
        return renamedFields.getOrDefault(key(field), field.name);
    }

    /** Whether the JVM's own linking does for this member what the source means. True if neither form has it. */
    public boolean isPlain(String name, String descriptor) {
        int wanted = access(source, name, descriptor);
        int actual = access(loaded, name, descriptor);
        if (wanted == ABSENT || actual == ABSENT) {
            return wanted == actual;
        }
        boolean isStatic = Modifier.isStatic(wanted);
        return descriptor.startsWith("(")
                ? ((wanted ^ actual) & OF_METHODS) == 0 && !homes.containsKey(key(name, descriptor, isStatic))
                : ((wanted ^ actual) & OF_FIELDS) == 0
                        && !addedFields.contains(key(name, " " + descriptor, isStatic))
                        && !renamedFields.containsKey(key(name, " " + descriptor, isStatic));
    }

    /** The method that has a home, as its name and descriptor in the source; null if it is one of our helpers. */
    @Nullable
    String methodAt(Home home) {
        for (Map.Entry<String, Home> entry : homes.entrySet()) {
            if (entry.getValue().equals(home)) {
                return entry.getKey();
            }
        }
        return null;
    }

    /** Whether a method of this class or of a companion holds code of the present source. */
    boolean isCurrent(String className, MethodNode method) {
        String key = className.equals(name()) ? key(method) : methodAt(new Home(className, method.name, method.desc));
        return !isRetired
                && !(className.equals(name()) && homes.containsKey(key))
                && source.methods.stream().anyMatch(it -> key(it).equals(key));
    }
}
