package io.rtdebug.agent.event;

import org.jspecify.annotations.Nullable;

/**
 * A frame is returning, or an exception is leaving it.
 *
 * @param value what it returns, or the exception
 */
public record Exit(Hit hit, @Nullable Object value, boolean threw) {
    public boolean hasValue() {
        return !threw && !hit.site().methodDescriptor().endsWith("V");
    }
}
