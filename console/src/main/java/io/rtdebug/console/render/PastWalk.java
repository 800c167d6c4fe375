package io.rtdebug.console.render;

import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.past.PastValues;
import io.rtdebug.console.reload.EditedFields;
import java.lang.reflect.Array;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Helps {@code ValueWalker} to show a value as it was at a past moment of the recorded execution. Any part that can
 * only be shown in its current state is marked with {@link Renderer#NOW}. When a value is shown in the present, this
 * class has no effect.
 */
final class PastWalk {
    private final Function<@Nullable Object, ValueNode> walker;

    /** It is null in the present, and while walking inside a value that is shown in its current state. */
    private @Nullable PastValues past;

    PastWalk(@Nullable Past past, Function<@Nullable Object, ValueNode> walker) {
        this.past = past == null ? null : new PastValues(past);
        this.walker = walker;
    }

    /** Returns the values of the moment that is being shown, or null if the present is. */
    @Nullable
    PastValues values() {
        return past;
    }

    /** Shows something in its current state, and marks it if the user is looking at the past. */
    ValueNode asItIsNow(Supplier<ValueNode> shown) {
        PastValues outer = past;
        past = null;
        try {
            return outer == null ? shown.get() : shown.get().followedBy(Renderer.NOW);
        } finally {
            past = outer;
        }
    }

    /**
     * Shows an array. If the recording has a past value for none of the elements that are shown, this method marks the
     * whole array as current, instead of marking each element.
     */
    ValueNode array(Object array, Limits limits, Supplier<ValueNode> shown) {
        PastValues then = past;
        int count = Math.min(Array.getLength(array), limits.elements() > 0 ? limits.elements() : Integer.MAX_VALUE);
        boolean isAllNow = then != null
                && count > 0
                && IntStream.range(0, count)
                        .allMatch(it -> then.read(new Cell.OfArray(array, it)).isNow());
        return isAllNow ? asItIsNow(shown) : shown.get();
    }

    ValueNode walk(Cell cell) {
        Past.Reading reading = past == null ? new Past.Reading(cell.value(), false) : past.read(cell);
        return reading.isNow() ? asItIsNow(() -> walker.apply(reading.value())) : walker.apply(reading.value());
    }

    ValueNode walk(EditedFields.Shown field, Object owner) {
        return past == null || field.loaded() == null
                ? asItIsNow(() -> walker.apply(field.reader().apply(owner)))
                : walk(new Cell.OfField(field.loaded(), owner));
    }
}
