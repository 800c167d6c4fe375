package io.rtdebug.console.model;

import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The heap as it was at some moment of the recorded execution history. Reading it changes nothing in the program. */
public interface Past {
    /** The message that tells the user why nothing can be assigned in the past. */
    String READ_ONLY = "the past cannot be changed; 'present' returns to the real stop";

    /**
     * The names of the JDK's fields that only cache a view, detect changes during an iteration, or turn tracing on.
     * They are not recorded, because the JDK's code works just as well if they read as zero.
     */
    Set<String> DISPENSABLE = Set.of(
            "modCount",
            "keySet",
            "values",
            "entrySet",
            "navigableKeySet",
            "descendingMap",
            "keySetView",
            "entrySetView",
            "descendingMapView",
            "toStringCache",
            "jfrTracing");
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

    /**
     * Returns the text that a {@code StringBuilder} or {@code StringBuffer} held, or null if the record cannot prove
     * it.
     */
    @Nullable
    String textOf(Object builder);

    /** Returns whether the default locale is known to be the same now as it was at this moment. */
    boolean hasPresentLocale();
    /** Returns the code that the program's classes had at this moment. Moments between two reloads share the object. */
    ClassFiles classFiles();

    /** The code that the program's classes had at some moment. */
    interface ClassFiles {
        /** Returns the class file of a class outside the JDK, or null if it is not known to be what the class ran. */
        byte @Nullable [] of(Class<?> type);

        /**
         * Returns the names of the constants that a reload has changed since. Code that is compiled now has their new
         * values.
         */
        Set<String> editedConstants();
        /** Returns the object of a type that is kept with this one, after making it if there is none yet. */
        <T> T attachment(Class<T> type, Supplier<T> maker);
    }
}
