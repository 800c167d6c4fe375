package io.rtdebug.console.model;

import org.jspecify.annotations.Nullable;

/** The heap as it was at some moment of the record. Reading it changes nothing. */
public interface Past {
    /** Why nothing can be assigned there. */
    String READ_ONLY = "the past cannot be changed; 'present' returns to the real stop";

    /** @param isNow whether the record cannot vouch for the cell, so that the value is the one that it has now */
    record Reading(@Nullable Object value, boolean isNow) {}

    /** @param now what the cell holds now */
    Reading read(Cell cell, @Nullable Object now);
}
