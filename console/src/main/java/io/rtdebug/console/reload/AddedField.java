package io.rtdebug.console.reload;

import io.rtdebug.console.jvm.WeakIdentityMap;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.FieldNode;

/**
 * Stores the values of a field that a reload (hot swap) has added, and that the loaded class therefore does not have.
 * The objects that have the field are held weakly, so an object's value of the field is dropped when the object is
 * garbage collected.
 */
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

    /** Returns the default value of a field with this descriptor: zero, false or null. */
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
     * Forgets all values of the field.
     *
     * @param newInitialiser is called to set the field if the field is read before it has been set. The handle takes
     *     the object that has the field, or null for a static field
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
