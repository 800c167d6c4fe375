package io.rtdebug.console.terminal;

import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.jvm.Interrupts;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * The queue of characters that have been typed and not yet read. It is kept from one debugger stop to the next, so keys
 * that were typed ahead are never lost.
 */
final class KeyBuffer {
    static final char CTRL_C = 3;
    static final char CTRL_D = 4;
    static final int END = -1;
    static final int TIMED_OUT = -2;

    private final StringBuilder typed = new StringBuilder();
    private int position;
    private boolean ended;
    private boolean reading;
    private BooleanSupplier withdrawn = () -> false;
    private boolean readerWasInterrupted;

    /**
     * Queues a key and returns true. Returns false, and queues nothing, for a Ctrl-C that comes while no line is being
     * read.
     */
    synchronized boolean offer(char key) {
        if (key == CTRL_C && !reading) {
            return false;
        }
        typed.append(key);
        notifyAll();
        return true;
    }

    /** Queues a key. For a Ctrl-C that comes while no line is being read, it runs {@code interrupt} instead. */
    void deliver(char key, Runnable interrupt) {
        if (!offer(key)) {
            // Run the interrupt action on its own thread, so that the keyboard works however long the interruption
            // takes.
            Daemons.create("interrupt", interrupt).start();
        }
    }

    synchronized void end() {
        ended = true;
        notifyAll();
    }

    synchronized boolean hasEnded() {
        return ended;
    }

    synchronized int available() {
        return typed.length() - position;
    }

    /**
     * Notes that a line is being read. This method clears the calling thread's interrupt flag, and
     * {@link #finishReading} restores it. The flag belongs to the debugged program, and does not mean that the user
     * pressed a key.
     */
    synchronized void startReading(BooleanSupplier isWithdrawn) {
        withdrawn = isWithdrawn;
        reading = true;
        readerWasInterrupted = Thread.interrupted();
    }

    synchronized void finishReading() {
        reading = false;
        withdrawn = () -> false;
        if (readerWasInterrupted) {
            Interrupts.raise(Thread.currentThread());
        }
    }

    /**
     * Returns the next key without removing it, or {@link #END} or {@link #TIMED_OUT}. A timeout of 0 waits for ever.
     */
    synchronized int peek(long timeoutMillis) {
        long patience = timeoutMillis > 0 ? TimeUnit.MILLISECONDS.toNanos(timeoutMillis) : Long.MAX_VALUE;
        long start = System.nanoTime();
        while (available() == 0 && !ended) {
            long left = patience - (System.nanoTime() - start);
            if (left <= 0) {
                return TIMED_OUT;
            }
            if (withdrawn.getAsBoolean()) {
                throw new Withdrawn();
            }
            try {
                TimeUnit.NANOSECONDS.timedWait(
                        this, Math.min(left, TimeUnit.MILLISECONDS.toNanos(Terminal.Editor.WITHDRAWAL_POLL_MILLIS)));
            } catch (InterruptedException e) {
                readerWasInterrupted = true;
            }
        }
        return available() > 0 ? typed.charAt(position) : END;
    }

    /** Like {@link #peek}, but removes the key from the queue. */
    synchronized int take(long timeoutMillis) {
        int key = peek(timeoutMillis);
        if (key >= 0 && ++position == typed.length()) {
            typed.setLength(0);
            position = 0;
        }
        return key;
    }
}
