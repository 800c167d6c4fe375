package io.rtdebug.console.plugin;

import org.jspecify.annotations.Nullable;

/** Gives some kind of value a custom display, also when the value is nested in an object or a collection. */
@FunctionalInterface
public interface ValuePrinter {
    /**
     * Returns the text for a value, or null to leave the value to other printers. May be called on a thread other than
     * the paused thread.
     */
    @Nullable
    String print(Object value);
}
