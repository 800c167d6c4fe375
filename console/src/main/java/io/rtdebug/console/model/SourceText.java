package io.rtdebug.console.model;

import org.jspecify.annotations.Nullable;

/** Finds the source of the program's classes. */
public interface SourceText {
    /** The decoded text of the file that a class was compiled from, or null if it is not found. Any thread may ask. */
    @Nullable
    String of(Class<?> type, @Nullable String fileName);
}
