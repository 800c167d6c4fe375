package io.rtdebug.agent.breakpoint;

import io.rtdebug.console.model.Frame;
import org.jspecify.annotations.Nullable;

/** Carries out one kind of entry that has a number in the table but no location, such as a watch. */
public interface KindHandler {
    /**
     * Returns the action that undoes it; null if there is nothing to undo.
     *
     * @param frame the one that was selected when it was set
     * @throws Refusal if it cannot be set
     */
    @Nullable
    Runnable add(Breakpoint entry, @Nullable Frame frame);
}
