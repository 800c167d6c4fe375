package io.rtdebug.agent.boot.bridge;

import org.jspecify.annotations.Nullable;

/**
 * Ends a method early for the {@code return} and {@code retry} commands. This throwable is thrown by a probe, the code
 * that the agent inserts into the method. The throwable is neither an {@code Exception} nor an {@code Error}, so few
 * handlers catch it.
 */
public final class Leave extends Throwable {
    private static final long serialVersionUID = 1L;

    private final transient @Nullable Object value;
    private final boolean retries;

    private final int height;

    /**
     * @param value the value to return; for a retry, whatever must stay reachable until the method runs again
     * @param retries whether to run the method again, rather than return the value
     * @param height the position of the frame to leave, counted from the bottom of the stack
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
