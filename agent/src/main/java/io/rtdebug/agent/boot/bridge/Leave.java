package io.rtdebug.agent.boot.bridge;

import org.jspecify.annotations.Nullable;

/** Thrown by a probe to leave its method early. It is no {@code Exception} or {@code Error}, so few handlers take it. */
public final class Leave extends Throwable {
    private static final long serialVersionUID = 1L;

    private final transient @Nullable Object value;
    private final boolean retries;

    private final int height;

    /**
     * @param value what to return; for a retry, whatever must stay alive until then
     * @param retries whether to run the method again, rather than return the value
     * @param height of the frame to leave, counted from the bottom of the stack
     */
    public Leave(@Nullable Object value, boolean retries, int height) {
        super("rtdebug is leaving this method", null, true, false);
        this.value = value;
        this.retries = retries;
        this.height = height;
    }

    public int height() {
        return height;
    }

    public @Nullable Object value() {
        return value;
    }

    public boolean retries() {
        return retries;
    }
}
