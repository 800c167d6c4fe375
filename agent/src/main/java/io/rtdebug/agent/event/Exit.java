package io.rtdebug.agent.event;

import org.jspecify.annotations.Nullable;

/**
 * The event of a method ending, by a return or by an exception.
 *
 * @param value the returned value, or the exception
 */
public record Exit(Hit hit, @Nullable Object value, boolean threw) {
    public boolean hasValue() {
        return !threw && !hit.site().methodDescriptor().endsWith("V");
    }
}
