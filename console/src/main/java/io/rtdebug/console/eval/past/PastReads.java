package io.rtdebug.console.eval.past;

import io.rtdebug.console.jvm.Immutables;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Past;
import java.lang.reflect.Field;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What one input's code calls in place of reading the heap. It notes whether the result rests on the present. */
public final class PastReads {
    private @Nullable Past past;
    private boolean usedThePresent;
    private @Nullable Cell lastRead;

    /** Before each run. */
    public void begin(@Nullable Past moment) {
        past = moment;
        usedThePresent = false;
        lastRead = null;
    }

    public boolean usedThePresent() {
        return usedThePresent;
    }

    public @Nullable Cell lastRead() {
        return lastRead;
    }

    @Nullable
    Object field(Field field, @Nullable Object owner, @Nullable Object now) {
        return read(new Cell.OfField(field, owner), now);
    }

    @Nullable
    Object element(Object array, int index, @Nullable Object now) {
        return read(new Cell.OfArray(array, index), now);
    }

    private @Nullable Object read(Cell cell, @Nullable Object now) {
        Past.Reading reading = Objects.requireNonNull(past).read(cell, now);
        lastRead = cell;
        if (reading.isNow()) {
            usedThePresent = true;
        }
        return reading.value();
    }

    /** A shared object is being given to a method, which sees it as it is now. */
    void passed(@Nullable Object value) {
        if (!usedThePresent && !Immutables.isDeep(value)) {
            usedThePresent = true;
        }
    }

    public void readThePresent() {
        usedThePresent = true;
    }
}
