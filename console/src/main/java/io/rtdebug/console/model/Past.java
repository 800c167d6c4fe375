package io.rtdebug.console.model;

import org.jspecify.annotations.Nullable;

/** The heap as it was at some moment of the recorded execution history. Reading it changes nothing in the program. */
public interface Past {
    /** The message that tells the user why nothing can be assigned in the past. */
    String READ_ONLY = "the past cannot be changed; 'present' returns to the real stop";

    /**
     * The value of a field or an array element in the past.
     *
     * @param isNow true if the recording cannot tell the past value, so that {@code value} is the current value instead
     */
    record Reading(@Nullable Object value, boolean isNow) {}

    /**
     * Returns the value that a field or an array element held at this moment.
     *
     * @param now the value that the cell holds now
     */
    Reading read(Cell cell, @Nullable Object now);
}
