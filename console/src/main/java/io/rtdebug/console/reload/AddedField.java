package io.rtdebug.console.reload;

import io.rtdebug.console.jvm.WeakIdentityMap;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.FieldNode;

/** The values of a field that its loaded class does not have. Those of an object go when the object does. */
public final class AddedField {
    private static final ClassValue<Map<String, AddedField>> BY_CLASS = new ClassValue<>() {
        @Override
        protected Map<String, AddedField> computeValue(Class<?> type) {
            return new ConcurrentHashMap<>();
        }
    };

    private final @Nullable Object zero;
    private volatile WeakIdentityMap<Object, Cell> cells = new WeakIdentityMap<>();
    private volatile Cell shared;
    private volatile @Nullable MethodHandle initialiser;

    private final class Cell {
        volatile @Nullable Object value = zero;
        volatile boolean isSet;
        boolean isBeingSet;
    }

    private AddedField(FieldNode field) {
        zero = zeroOf(field.desc);
        shared = new Cell();
    }

    public static AddedField of(Class<?> host, FieldNode field) {
        return BY_CLASS.get(host).computeIfAbsent(EditedClass.key(field), key -> new AddedField(field));
    }

    /** What a field of that type holds at first. */
    public static @Nullable Object zeroOf(String descriptor) {
        return descriptor.length() > 1
                ? null
                : java.lang.reflect.Array.get(
                        java.lang.reflect.Array.newInstance(
                                MethodType.fromMethodDescriptorString("()" + descriptor, null)
                                        .returnType(),
                                1),
                        0);
    }

    /**
     * Forgets all values.
     *
     * @param newInitialiser sets the field if it is read before it is set. It takes the object, which is null for a static
     */
    public void reset(@Nullable MethodHandle newInitialiser) {
        initialiser = newInitialiser;
        cells = new WeakIdentityMap<>();
        shared = new Cell();
    }

    public @Nullable Object get(@Nullable Object owner) {
        Cell cell = cellOf(owner);
        MethodHandle setter = initialiser;
        if (!cell.isSet && setter != null) {
            initialise(cell, setter, owner);
        }
        return cell.value;
    }

    private static void initialise(Cell cell, MethodHandle setter, @Nullable Object owner) {
        synchronized (cell) {
            if (!cell.isSet && !cell.isBeingSet) {
                cell.isBeingSet = true;
                try {
                    setter.invoke(owner);
                } catch (RuntimeException | Error e) {
                    throw e;
                } catch (Throwable checked) {
                    throw new ExceptionInInitializerError(checked);
                } finally {
                    cell.isBeingSet = false;
                }
            }
        }
    }

    public void set(@Nullable Object owner, @Nullable Object value) {
        Cell cell = cellOf(owner);
        cell.value = value;
        cell.isSet = true;
    }

    private Cell cellOf(@Nullable Object owner) {
        return owner == null ? shared : cells.computeIfAbsent(owner, Cell::new);
    }
}
