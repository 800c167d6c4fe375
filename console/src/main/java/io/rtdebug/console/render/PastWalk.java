package io.rtdebug.console.render;

import io.rtdebug.console.jvm.Immutables;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.reload.EditedFields;
import io.rtdebug.console.source.SourceRoots;
import java.lang.reflect.Array;
import java.util.Collection;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The part of showing a value that knows its moment. In the present it changes nothing. */
final class PastWalk {
    private final Function<@Nullable Object, ValueNode> walker;
    /** Null in the present, and inside a value that is shown as it is now. */
    private @Nullable Past past;

    PastWalk(@Nullable Past past, Function<@Nullable Object, ValueNode> walker) {
        this.past = past;
        this.walker = walker;
    }

    /** Whether a value is shown by parts that can each be had as they were, rather than by running its code. */
    boolean knowsItsParts(Object value) {
        return past == null
                || value.getClass().isArray()
                || Immutables.isFixedContainer(value)
                || !(SourceRoots.isJdk(value.getClass())
                        || value instanceof Collection<?>
                        || value instanceof Map<?, ?>
                        || value instanceof Number
                        || value instanceof Enum<?>);
    }

    /** A {@code toString} would see the object as it is now. */
    boolean mayShowText(Object value) {
        return past == null || Immutables.isDeep(value);
    }

    /** For text that comes from the value as it is now. */
    ValueNode unlessFixed(Object value, Supplier<ValueNode> shown) {
        return mayShowText(value) ? shown.get() : asItIsNow(shown);
    }

    private ValueNode asItIsNow(Supplier<ValueNode> shown) {
        Past outer = past;
        past = null;
        try {
            return shown.get().followedBy(Renderer.NOW);
        } finally {
            past = outer;
        }
    }

    /** Marks it once, if the record has none of the elements that are shown. */
    ValueNode array(Object array, Limits limits, Supplier<ValueNode> shown) {
        Past then = past;
        int count = Math.min(Array.getLength(array), limits.elements() > 0 ? limits.elements() : Integer.MAX_VALUE);
        boolean isAllNow = then != null
                && count > 0
                && IntStream.range(0, count)
                        .mapToObj(it -> new Cell.OfArray(array, it))
                        .allMatch(it -> then.read(it, it.value()).isNow());
        return isAllNow ? asItIsNow(shown) : shown.get();
    }

    ValueNode walk(Cell cell) {
        Past.Reading reading = past == null ? new Past.Reading(cell.value(), false) : past.read(cell, cell.value());
        return reading.isNow() ? asItIsNow(() -> walker.apply(reading.value())) : walker.apply(reading.value());
    }

    ValueNode walk(EditedFields.Shown field, Object owner) {
        Supplier<ValueNode> now = () -> walker.apply(field.reader().apply(owner));
        return past == null
                ? now.get()
                : field.loaded() == null ? asItIsNow(now) : walk(new Cell.OfField(field.loaded(), owner));
    }
}
