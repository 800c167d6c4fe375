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
 * The two forms of a class that has been reloaded (hot swapped). The <i>source form</i> is the class as last compiled.
 * The <i>loaded form</i> has the members that the JVM loaded, which cannot be added to or removed. If a method's code
 * cannot be put into the loaded form, it goes into a <i>companion</i>, a helper class beside the original. The
 * companion's method that holds the code is called the method's <i>home</i>.
 *
 * <p>An instance is filled in while a reload is prepared, and does not change once it is registered in {@link Edits}.
 *
 * @param bytes the class file of the source form, with code
 * @param homes the homes of methods, by {@link #key(MethodNode)}. A method keeps its home permanently, even after it is
 *     removed from the source
 * @param addedFields the {@link #key(FieldNode)} of each field whose values are kept outside the class
 * @param renamedFields maps the key of each renamed field to the name that the field has in the loaded form
 * @param written the class files that the class and its companions were last given, by internal name
 * @param isRetired whether the class has been removed from the source; instances of the class may still exist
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
    /** The value that is used as the access flags of a member that does not exist. */
    public static final int ABSENT = -1;

    static final String STATIC = " static";

    private static final int VISIBILITY = Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED | Opcodes.ACC_PRIVATE;
    private static final int OF_METHODS =
            VISIBILITY | Opcodes.ACC_STATIC | Opcodes.ACC_SYNCHRONIZED | Opcodes.ACC_ABSTRACT;
    private static final int OF_FIELDS = VISIBILITY | Opcodes.ACC_STATIC | Opcodes.ACC_FINAL | Opcodes.ACC_VOLATILE;

    /**
     * The static method of a companion that holds a method's code. For an instance method, it takes {@code this} as its
     * first parameter.
     */
    public record Home(String className, String name, String descriptor) {
        /**
         * Returns a handle for this static method.
         *
         * @param loader the class loader of the class that the companion belongs to
         */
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

    /**
     * Returns the access flags of the method or field with this name and descriptor, or {@link #ABSENT} if there is
     * none.
     */
    public static int access(ClassNode form, String name, String descriptor) {
        MethodNode method = method(form, name, descriptor);
        FieldNode field = field(form, name, descriptor);
        return method != null ? method.access : field != null ? field.access : ABSENT;
    }

    /**
     * Returns whether a method exists and is neither private nor static.
     *
     * @param access the method's access flags, or {@link #ABSENT}
     */
    public static boolean isOverridable(int access) {
        return access != ABSENT && (access & (Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC)) == 0;
    }

    /** Returns whether a form has a field with the same name, type and {@code static} modifier as the given field. */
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

    /** Returns whether a field's values are kept outside the class, in an {@link AddedField}. */
    public boolean isAdded(FieldNode field) {
        return addedFields.contains(key(field));
    }

    /** Returns the name that a field of the source form has in the loaded form. */
    public String slotName(FieldNode field) {
        return renamedFields.getOrDefault(key(field), field.name);
    }

    /**
     * Returns whether the two forms agree on a member, so that an ordinary instruction which uses the member does what
     * the source means. Also returns true if neither form has the member.
     */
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

    /**
     * Returns the key (name and descriptor) of the method that has the given home, or null if no method is recorded as
     * having it.
     */
    @Nullable
    String methodAt(Home home) {
        for (Map.Entry<String, Home> entry : homes.entrySet()) {
            if (entry.getValue().equals(home)) {
                return entry.getKey();
            }
        }
        return null;
    }

    /**
     * Returns whether the given method holds code from the newest source. {@code className} names the class that has
     * the method: this class or one of its companions.
     */
    boolean isCurrent(String className, MethodNode method) {
        String key = className.equals(name()) ? key(method) : methodAt(new Home(className, method.name, method.desc));
        return !isRetired
                && !(className.equals(name()) && homes.containsKey(key))
                && source.methods.stream().anyMatch(it -> key(it).equals(key));
    }
}
