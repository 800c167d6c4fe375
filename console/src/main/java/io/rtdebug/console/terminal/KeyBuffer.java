package io.rtdebug.console.terminal;

import io.rtdebug.console.jvm.Daemons;
import io.rtdebug.console.jvm.Interrupts;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** The characters typed and not yet used. It outlives a stop, so typing ahead is never lost. */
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

    /** Queues a key, unless it is a Ctrl-C that no line is there to receive. */
    synchronized boolean offer(char key) {
        if (key == CTRL_C && !reading) {
            return false;
        }
        typed.append(key);
        notifyAll();
        return true;
    }

    /** Queues a key, or has a Ctrl-C interrupt what is running. */
    void deliver(char key, Runnable interrupt) {
        if (!offer(key)) {
            // On its own thread, so that the keyboard works however long the interruption takes.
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

    /** Sets the thread's interrupt status aside until {@link #finishReading}: it is the program's, not a key. */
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

    /** The next key, {@link #END} or {@link #TIMED_OUT}. A timeout of 0 waits for ever. */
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

    /** As {@link #peek}, and uses the key up. */
    synchronized int take(long timeoutMillis) {
        int key = peek(timeoutMillis);
        if (key >= 0 && ++position == typed.length()) {
            typed.setLength(0);
            position = 0;
        }
        return key;
    }
}
