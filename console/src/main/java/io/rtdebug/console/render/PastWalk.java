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

/**
 * Helps {@code ValueWalker} to show a value as it was at a past moment of the recorded execution. Fields and array
 * elements are read from the recording. Any part that can only be shown in its current state is marked with
 * {@link Renderer#NOW}. When a value is shown in the present, this class has no effect.
 */
final class PastWalk {
    private final Function<@Nullable Object, ValueNode> walker;
    /**
     * The heap at the past moment. It is null in the present, and while walking inside a value that is shown in its
     * current state.
     */
    private @Nullable Past past;

    PastWalk(@Nullable Past past, Function<@Nullable Object, ValueNode> walker) {
        this.past = past;
        this.walker = walker;
    }

    /**
     * Returns whether a value is shown through fields or elements whose past values can each be looked up, rather than
     * by running its code.
     */
    boolean canShowByParts(Object value) {
        return past == null
                || value.getClass().isArray()
                || Immutables.isFixedContainer(value)
                || !(SourceRoots.isJdk(value.getClass())
                        || value instanceof Collection<?>
                        || value instanceof Map<?, ?>
                        || value instanceof Number
                        || value instanceof Enum<?>);
    }

    /**
     * Returns whether the value's {@code toString} gives the right text for the moment shown. A {@code toString} sees
     * the object's current state, so for a past moment its text is right only for a deeply immutable value.
     */
    boolean mayShowText(Object value) {
        return past == null || Immutables.isDeeplyImmutable(value);
    }

    /**
     * Shows a value whose text comes from its current state. In the past the text is marked as current, unless the
     * value is deeply immutable.
     */
    ValueNode markIfMutable(Object value, Supplier<ValueNode> shown) {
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

    /**
     * Shows an array. If the recording has a past value for none of the elements that are shown, this method marks the
     * whole array as current, instead of marking each element.
     */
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
