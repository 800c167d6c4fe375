package io.rtdebug.agent.control;

import org.jspecify.annotations.Nullable;

/**
 * A frame is returning, or an exception is leaving it.
 *
 * @param value what it returns, or the exception
 */
record Exit(Hit hit, @Nullable Object value, boolean threw) {
    boolean hasValue() {
        return !threw && !hit.site.methodDescriptor().endsWith("V");
    }
}
