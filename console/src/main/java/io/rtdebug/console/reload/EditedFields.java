package io.rtdebug.console.reload;

import io.rtdebug.console.jvm.PrivateAccess;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.VarHandle;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldNode;

/**
 * Reads and writes fields as the newest source declares them, even if a reload (hot swap) has added or renamed them.
 */
public final class EditedFields {
    private static final MethodHandle GET = EditedMembers.virtual(AddedField.class, "get", Object.class, Object.class);
    private static final MethodHandle SET =
            EditedMembers.virtual(AddedField.class, "set", void.class, Object.class, Object.class);

    private EditedFields() {}

    /**
     * A field to show to the user.
     *
     * @param loaded the field in the loaded class; null if a reload has added the field
     * @param reader returns the field's value, given the object, or given null for a static field
     */
    public record Shown(
            String name,
            boolean isStatic,
            @Nullable Field loaded,
            Function<@Nullable Object, @Nullable Object> reader) {}

    /** Returns the fields that a class declares in its newest source, without synthetic fields. */
    public static List<Shown> declaredBy(Class<?> type) {
        EditedClass edited = Edits.of(type);
        if (edited == null) {
            return PrivateAccess.fields(type).stream()
                    .filter(it -> !it.isSynthetic())
                    .map(it -> shown(it.getName(), it))
                    .toList();
        }
        return edited.source().fields.stream()
                .filter(it -> (it.access & Opcodes.ACC_SYNTHETIC) == 0)
                .flatMap(it -> edited.isAdded(it)
                        ? Stream.of(
                                new Shown(it.name, Modifier.isStatic(it.access), null, AddedField.of(type, it)::get))
                        : Stream.ofNullable(loaded(type, edited.slotName(it), it.desc))
                                .map(field -> shown(it.name, field)))
                .toList();
    }

    /** Returns a field of the loaded class, to be shown under the given name. */
    public static Shown shown(String name, Field field) {
        return new Shown(
                name, Modifier.isStatic(field.getModifiers()), field, owner -> PrivateAccess.read(field, owner));
    }

    /**
     * Returns the values that an object has in the fields which reloads have added to the object's class and
     * superclasses.
     */
    public static List<@Nullable Object> addedValues(Object owner) {
        return addedTo(owner).stream().map(it -> it.get(owner)).toList();
    }

    private static List<AddedField> addedTo(Object owner) {
        List<AddedField> fields = new ArrayList<>();
        for (Class<?> type = owner.getClass(); type != null; type = type.getSuperclass()) {
            EditedClass edited = Edits.of(type);
            for (FieldNode field : edited == null ? List.<FieldNode>of() : edited.source().fields) {
                if (!Modifier.isStatic(field.access)
                        && Objects.requireNonNull(edited).isAdded(field)) {
                    fields.add(AddedField.of(type, field));
                }
            }
        }
        return fields;
    }

    /** Returns a handle that calls the JDK's {@code clone}, and then copies the fields that reloads have added. */
    static MethodHandle cloningAll(MethodHandle clone) throws ReflectiveOperationException {
        MethodType onAny = MethodType.methodType(Object.class, Object.class);
        MethodHandle copy = PrivateAccess.lookup()
                .findStatic(EditedFields.class, "copyAdded", onAny.appendParameterTypes(Object.class));
        return MethodHandles.foldArguments(copy, clone.asType(onAny));
    }

    static Object copyAdded(Object copy, Object original) {
        addedTo(original).forEach(it -> it.set(copy, it.get(original)));
        return copy;
    }

    /** Returns the field that the JVM's loaded class really has, or null if it has no such field. */
    public static @Nullable Field loaded(Class<?> type, String name, String descriptor) {
        return PrivateAccess.fields(type).stream()
                .filter(it -> it.getName().equals(name)
                        && it.getType().descriptorString().equals(descriptor))
                .findFirst()
                .orElse(null);
    }

    /**
     * Returns a handle that reads or writes a field.
     *
     * @param tag ASM's {@code H_GETFIELD}, {@code H_GETSTATIC}, {@code H_PUTFIELD} or {@code H_PUTSTATIC}
     */
    static MethodHandle accessor(int tag, Class<?> owner, String name, Class<?> type)
            throws ReflectiveOperationException {
        boolean isStatic = tag == Opcodes.H_GETSTATIC || tag == Opcodes.H_PUTSTATIC;
        FieldNode wanted = new FieldNode(isStatic ? Opcodes.ACC_STATIC : 0, name, type.descriptorString(), null, null);
        Class<?> declarer = declarer(owner, wanted);
        if (isStatic) {
            Class.forName(declarer.getName(), true, declarer.getClassLoader());
        }

        EditedClass edited = Edits.of(declarer);
        boolean reads = tag == Opcodes.H_GETFIELD || tag == Opcodes.H_GETSTATIC;
        if (edited != null && edited.isAdded(wanted)) {
            MethodHandle access = (reads ? GET : SET).bindTo(AddedField.of(declarer, wanted));
            MethodType shape = reads ? MethodType.methodType(type) : MethodType.methodType(void.class, type);
            return isStatic
                    ? access.bindTo(null).asType(shape)
                    : access.asType(shape.insertParameterTypes(0, declarer));
        }
        FieldNode declared = edited == null ? null : EditedClass.field(edited.source(), name, wanted.desc);
        return ofLoaded(
                tag,
                declarer,
                edited == null ? name : edited.slotName(wanted),
                type,
                declared != null && Modifier.isVolatile(declared.access));
    }

    /**
     * Returns the class that declares a field in the newest source, or else the class that used to declare it. Code
     * from before a reload may still use a field that has been removed from the source.
     */
    private static Class<?> declarer(Class<?> owner, FieldNode wanted) {
        List<Class<?>> types = Edits.supertypes(owner);

        Predicate<Class<?>> isLoaded = it -> loaded(it, wanted.name, wanted.desc) != null;
        Stream<Class<?>> inSource = types.stream().filter(it -> {
            EditedClass edited = Edits.of(it);
            return edited == null ? isLoaded.test(it) : EditedClass.declares(edited.source(), wanted);
        });
        Stream<Class<?>> dropped = types.stream().filter(it -> {
            EditedClass edited = Edits.of(it);
            return edited != null && (edited.isAdded(wanted) || isLoaded.test(it));
        });
        return Stream.concat(inSource, dropped).findFirst().orElse(owner);
    }

    private static MethodHandle ofLoaded(int tag, Class<?> declarer, String name, Class<?> type, boolean isVolatile)
            throws ReflectiveOperationException {
        MethodHandles.Lookup lookup = PrivateAccess.lookup();
        Field field = loaded(declarer, name, type.descriptorString());
        boolean isFinal = field != null && Modifier.isFinal(field.getModifiers());
        if (isVolatile && !isFinal) {
            VarHandle variable = tag == Opcodes.H_GETSTATIC || tag == Opcodes.H_PUTSTATIC
                    ? lookup.findStaticVarHandle(declarer, name, type)
                    : lookup.findVarHandle(declarer, name, type);
            return variable.toMethodHandle(
                    tag <= Opcodes.H_GETSTATIC ? VarHandle.AccessMode.GET_VOLATILE : VarHandle.AccessMode.SET_VOLATILE);
        }
        if (tag == Opcodes.H_PUTSTATIC && isFinal) {
            return lookup.findStatic(
                            PrivateAccess.class,
                            "writeStatic",
                            MethodType.methodType(void.class, Field.class, Object.class))
                    .bindTo(field)
                    .asType(MethodType.methodType(void.class, type));
        }
        return switch (tag) {
            case Opcodes.H_GETFIELD -> lookup.findGetter(declarer, name, type);
            case Opcodes.H_GETSTATIC -> lookup.findStaticGetter(declarer, name, type);
            case Opcodes.H_PUTFIELD -> lookup.findSetter(declarer, name, type);
            default -> lookup.findStaticSetter(declarer, name, type);
        };
    }
}
