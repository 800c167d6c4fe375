package io.rtdebug.console.editor;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.eval.Cancellation;
import io.rtdebug.console.render.Escapes;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Cancels a watch expression that takes too long. An editor evaluates each watch expression at every stop, and cannot
 * go on until the result arrives.
 */
final class WatchLimit {
    private static final Duration LONGEST = Duration.ofSeconds(10);
    private static final Duration CANCEL_GRACE = Duration.ofSeconds(2);

    private final Cancellation cancellation;
    private final Notices notices;
    private @Nullable String watch;
    /**
     * The {@link System#nanoTime} at which the evaluation began or, after a cancellation, at which it was cancelled.
     */
    private long since;

    private boolean isCancelled;
    private volatile boolean isBeyondCancelling;

    WatchLimit(Cancellation cancellation, Notices notices) {
        this.cancellation = cancellation;
        this.notices = notices;
    }

    <T> T within(String expression, Supplier<T> evaluation) {
        begin(expression);
        try {
            return evaluation.get();
        } catch (Refusal refusal) {
            throw end()
                    ? new Refusal("given up: a watch may run for " + LONGEST.toSeconds()
                            + " s, and may not wait for another thread; type it in the debug console")
                    : refusal;
        } finally {
            end();
        }
    }

    private synchronized void begin(String expression) {
        watch = expression;
        since = System.nanoTime();
        isCancelled = false;
    }

    /** Ends the timing, and returns whether the evaluation was cancelled. */
    private synchronized boolean end() {
        watch = null;
        isBeyondCancelling = false;
        return isCancelled;
    }

    /** Cancels the current evaluation if it is stuck or has run too long. Call this several times a second. */
    synchronized void check() {
        if (watch == null || isBeyondCancelling) {
            return;
        }
        long taken = System.nanoTime() - since;
        if (!isCancelled && (cancellation.stuckInput() != null || taken > LONGEST.toNanos())) {
            isCancelled = true;
            cancellation.cancel();
            since = System.nanoTime();
        } else if (isCancelled && taken > CANCEL_GRACE.toNanos()) {
            isBeyondCancelling = true;
            notices.printed("The watch " + Escapes.line(watch)
                    + " cannot be ended while it waits for a lock, or is busy in the JDK. Any other stopped threads"
                    + " are let go, in case one has that lock. Remove the watch.");
        }
    }

    /** Returns whether cancelling failed to end the evaluation, in which case only another thread can unblock it. */
    boolean isBeyondCancelling() {
        return isBeyondCancelling;
    }
}
