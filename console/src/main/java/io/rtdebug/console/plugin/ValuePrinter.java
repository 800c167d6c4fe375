package io.rtdebug.console.plugin;

import org.jspecify.annotations.Nullable;

/** Shows some kind of value in a way of its own, wherever in a structure it stands. */
@FunctionalInterface
public interface ValuePrinter {
    /** The text for a value, or null to leave it to others. May be called on a thread other than the paused one. */
    @Nullable
    String print(Object value);
}
