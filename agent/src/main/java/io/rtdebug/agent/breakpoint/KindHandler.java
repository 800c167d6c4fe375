package io.rtdebug.agent.breakpoint;

import io.rtdebug.console.model.Frame;
import org.jspecify.annotations.Nullable;

/**
 * Implements one kind of entry that has a number in the breakpoint table but no location, such as a watch expression.
 */
public interface KindHandler {
    /**
     * Puts an entry into effect. Returns the action that undoes this, or null if there is nothing to undo.
     *
     * @param frame the frame that was selected when the entry was set
     * @throws Refusal if the entry cannot be set
     */
    @Nullable
    Runnable add(Breakpoint entry, @Nullable Frame frame);
}
