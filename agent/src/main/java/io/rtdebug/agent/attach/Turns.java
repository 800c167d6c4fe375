package io.rtdebug.agent.attach;

import io.rtdebug.console.terminal.Terminal;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Which of a run's JVMs has the terminal. They get it one at a time, in order of asking. */
final class Turns {
    /** The JVM that had it last may be taking a step, and so comes first for this long. */
    private static final long GRACE_NANOS = 1_000_000_000L;

    private final Deque<Object> waiting = new ArrayDeque<>();
    private @Nullable Object holder;
    private @Nullable Object last;
    private long lastUntil;
    private long granted;
    private boolean ended;

    /**
     * False if there will be no more turns, or the wait was given up.
     *
     * @param mustWait run first, if another has the terminal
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

    /** @param mayReturn false if the JVM has gone */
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

    /** Ends the turns once no JVM has or awaits one. */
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
