package io.rtdebug.console.eval.past;

import io.rtdebug.console.jvm.Immutables;
import io.rtdebug.console.model.Cell;
import io.rtdebug.console.model.Past;
import java.lang.reflect.Field;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Supplies the recorded values of fields and array elements to Java that is typed after stepping backwards. The typed
 * code is rewritten to call this object after each read of the heap. This object also notes whether the result depends
 * on the present state of the program rather than on the recording.
 */
public final class PastReads {
    private @Nullable Past past;
    private boolean usedThePresent;
    private @Nullable Cell lastRead;

    /**
     * Sets the recorded moment to read from, and resets {@link #usedThePresent} and {@link #lastRead}. Must be called
     * each time before the typed code runs.
     */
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

    /**
     * Notes that an object which the program also holds is being passed to a method. The method sees the object's
     * present state, so the result counts as depending on the present unless the object is deeply immutable.
     */
    void passed(@Nullable Object value) {
        if (!usedThePresent && !Immutables.isDeeplyImmutable(value)) {
            usedThePresent = true;
        }
    }

    public void readThePresent() {
        usedThePresent = true;
    }
}
