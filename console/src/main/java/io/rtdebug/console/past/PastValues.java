package io.rtdebug.console.past;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.reload.EditedFields;
import java.lang.reflect.Field;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Asks objects what they held at a recorded moment, in order to show them. None of the program's code really runs. Each
 * method here returns null if the answer cannot be proved.
 */
public final class PastValues {
    /** How long the code for one value may take, in thousands of instructions. */
    private static final int MOST_CHECKS = 5_000;

    private final Past past;

    /**
     * Some consecutive elements of a collection or map, and the size of the whole.
     *
     * @param elements the elements; for a map, copies of its entries
     */
    public record Page(int size, List<@Nullable Object> elements) {}

    public PastValues(Past past) {
        this.past = past;
    }

    public Past.Reading read(Cell cell) {
        Past.Reading proved = run(machine -> new Past.Reading(machine.heap.readFromOutside(cell), false));
        return proved != null ? proved : new Past.Reading(cell.value(), true);
    }

    /** Reads a field as it was at a moment, or as it is if {@code past} is null. */
    public static Past.Reading read(@Nullable Past past, EditedFields.Shown field, @Nullable Object owner) {
        Field loaded = field.loaded();
        return past == null || loaded == null
                ? new Past.Reading(field.reader().apply(owner), past != null)
                : new PastValues(past).read(new Cell.OfField(loaded, owner));
    }

    /**
     * Returns whether typed code has made an object, which then differs from run to run even if its contents do not.
     */
    public boolean isMade(@Nullable Object value) {
        return Workspace.of(past).objects.get(value) == Heap.Kind.MADE;
    }

    public @Nullable String text(Object value) {
        return run(machine -> machine.text(value));
    }

    /** Calls a method that takes no arguments and returns {@code Object}, such as {@code AtomicReference.get}. */
    public Past.@Nullable Reading get(Object value, Class<?> owner, String method) {
        return run(machine -> keep(machine, new Past.Reading(machine.ask(value, owner, method, Object.class), false)));
    }

    private static Past.Reading keep(Machine machine, Past.Reading reading) {
        machine.workspace.keep(machine.heap, Collections.singletonList(reading.value()));
        return reading;
    }

    /** Returns up to {@code count} elements of a collection or map, from index {@code start}. */
    public @Nullable Page page(Object container, int start, int count) {
        return run(machine -> {
            Object all =
                    container instanceof Map ? machine.ask(container, Map.class, "entrySet", Set.class) : container;
            int size = (Integer) Objects.requireNonNull(machine.ask(all, Collection.class, "size", int.class));
            Object iterator = machine.ask(all, Collection.class, "iterator", Iterator.class);
            List<@Nullable Object> elements = new ArrayList<>();
            List<@Nullable Object> parts = new ArrayList<>();
            for (long at = 0; count > 0 && at < (long) start + count && hasNext(machine, iterator); at++) {
                Object element = machine.ask(iterator, Iterator.class, "next", Object.class);
                if (at >= start) {
                    elements.add(container instanceof Map ? entry(machine, element, parts) : element);
                    parts.add(element);
                }
            }
            machine.workspace.keep(machine.heap, parts);
            return new Page(size, elements);
        });
    }

    private static boolean hasNext(Machine machine, @Nullable Object iterator) {
        return Boolean.TRUE.equals(machine.ask(iterator, Iterator.class, "hasNext", boolean.class));
    }

    private static Object entry(Machine machine, @Nullable Object entry, List<@Nullable Object> parts) {
        Object key = machine.ask(entry, Map.Entry.class, "getKey", Object.class);
        Object value = machine.ask(entry, Map.Entry.class, "getValue", Object.class);
        parts.addAll(Arrays.asList(key, value));
        return new AbstractMap.SimpleImmutableEntry<>(key, value);
    }

    private <T> @Nullable T run(Function<Machine, T> work) {
        int[] checks = {0};
        try {
            return work.apply(new Machine(past, Workspace.of(past), () -> {
                if (++checks[0] > MOST_CHECKS) {
                    throw new Heap.Unproved();
                }
            }));
        } catch (Heap.Unproved | Refusal | Raised | StackOverflowError unproved) {
            return null;
        }
    }
}
