package io.rtdebug.agent.attach;

import io.rtdebug.console.terminal.Terminal;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides which of the JVMs under {@code rtdebug run} has the terminal. They take turns, one at a time, in the order in
 * which they ask.
 */
final class Turns {
    /**
     * How long the JVM that last had the terminal keeps priority for the next turn, since that JVM may be taking a step
     * and about to stop again.
     */
    private static final long GRACE_NANOS = 1_000_000_000L;

    private final Deque<Object> waiting = new ArrayDeque<>();
    private @Nullable Object holder;
    private @Nullable Object last;
    private long lastUntil;
    private long granted;
    private boolean ended;

    /**
     * Waits for a JVM's turn, and returns true once the JVM has it. Returns false if there will be no more turns, or if
     * {@code givesUp} ended the wait.
     *
     * @param mustWait is run before waiting, if another JVM has the terminal
     */
    synchronized boolean take(Object jvm, Runnable mustWait, BooleanSupplier givesUp) throws InterruptedException {
        if (holder != null && !ended) {
            mustWait.run();
        }
        waiting.addLast(jvm);
        try {
            while (!ended && !givesUp.getAsBoolean()) {
                Object next = last != null && System.nanoTime() - lastUntil < 0 ? last : waiting.peek();
                if (holder == null && jvm.equals(next)) {
                    holder = jvm;
                    granted++;
                    return true;
                }
                wait(Terminal.Editor.WITHDRAWAL_POLL_MILLIS);
            }
            return false;
        } finally {
            waiting.remove(jvm);
            notifyAll();
        }
    }

    /**
     * Ends a JVM's turn.
     *
     * @param mayReturn false if the JVM has gone, so that it keeps no priority for the next turn
     */
    synchronized void give(Object jvm, boolean mayReturn) {
        if (jvm.equals(holder) || jvm.equals(last)) {
            holder = jvm.equals(holder) ? null : holder;
            last = mayReturn ? jvm : null;
            lastUntil = System.nanoTime() + GRACE_NANOS;
            notifyAll();
        }
    }

    synchronized void end() {
        ended = true;
        notifyAll();
    }

    /** Waits until no JVM has a turn or is waiting for one, and then refuses all further turns. */
    synchronized void endWhenQuiet() throws InterruptedException {
        while (!ended && (holder != null || !waiting.isEmpty())) {
            wait();
        }
        end();
    }

    synchronized boolean haveEnded() {
        return ended;
    }

    synchronized long granted() {
        return granted;
    }
}
