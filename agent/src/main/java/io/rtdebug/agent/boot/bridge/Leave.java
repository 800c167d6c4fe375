package io.rtdebug.agent.boot.bridge;

import org.jspecify.annotations.Nullable;

/** Thrown by a probe to leave its method early. It is no {@code Exception} or {@code Error}, so few handlers take it. */
public final class Leave extends Throwable {
    private static final long serialVersionUID = 1L;

    private final transient @Nullable Object value;
    private final boolean retries;

    /** @param retries whether to run the method again, rather than return the value */
    public Leave(@Nullable Object value, boolean retries) {
        super("rtdebug is leaving this method", null, false, false);
        this.value = value;
        this.retries = retries;
    }

    public @Nullable Object value() {
        return value;
    }

    public boolean retries() {
        return retries;
    }
}
