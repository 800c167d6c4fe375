package io.rtdebug.console.eval;

import io.rtdebug.console.jvm.Interrupts;
import io.rtdebug.console.model.Debuggee;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Lets another thread cancel an input, meaning Java code that the user is running at the console. This class first
 * interrupts the thread that runs the input, and forces the program's code to throw only if the interrupt is not
 * enough.
 */
public final class Cancellation {
    private static final long PATIENCE_MILLIS = 150;

    private final Debuggee debuggee;
    private volatile @Nullable Thread cancelled;
    private @Nullable Thread running;
    private long run;
    private boolean wasInterrupted;
    private volatile @Nullable BlockedInput blocked;
    private final List<Runnable> cleanUps = new ArrayList<>();

    /** The error that cancelled code throws. It is an {@code Error} so that few {@code catch} blocks catch it. */
    public static final class Cancelled extends Error {
        private static final long serialVersionUID = 1L;

        Cancelled() {
            super("interrupted at the rtdebug console");
        }
    }

    public Cancellation(Debuggee debuggee) {
        this.debuggee = debuggee;
    }

    /**
     * Makes the current thread cancellable until {@link #end} is called. Returns false, and does nothing, if an earlier
     * call of this method has not been ended yet.
     */
    public synchronized boolean begin() {
        if (running != null) {
            return false;
        }
        running = Thread.currentThread();
        run++;
        blocked = new BlockedInput();
        Interrupts.hold();
        wasInterrupted = Interrupts.isHeld();
        return true;
    }

    /** Ends the cancellable period that {@link #begin} started, and returns whether the input was cancelled. */
    public synchronized boolean end() {
        boolean was = cancelled != null;
        running = null;
        cancelled = null;
        blocked = null;
        cleanUps.forEach(Runnable::run);
        cleanUps.clear();
        notifyAll();
        if (was) {
            // Clear the interrupt that cancel() raised, and restore the interrupt status from before begin().
            Thread.interrupted();
            Interrupts.setHeld(wasInterrupted);
        }
        return was;
    }

    /** Returns whether the user has asked to cancel the input that the current thread is running. */
    public boolean isCancelled() {
        return cancelled == Thread.currentThread();
    }

    /**
     * Returns an object that identifies the running input if that input has been blocked for two seconds, and null
     * otherwise. May be called from any thread.
     */
    public @Nullable Object stuckInput() {
        BlockedInput input = blocked;
        return input != null && input.isStuck() ? input : null;
    }

    /**
     * Throws if the current thread's input has been cancelled. Calls of this method are inserted into the typed code.
     */
    public void check() {
        if (isCancelled()) {
            throw new Cancelled();
        }
    }

    /**
     * Interrupts the thread that is running the input. If the input has not ended after a short wait, makes the
     * program's own code throw {@link Cancelled} on that thread.
     */
    public synchronized void cancel() {
        Thread thread = running;
        if (thread == null) {
            return;
        }
        long which = run;
        cancelled = thread;
        Interrupts.raise(thread);
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(PATIENCE_MILLIS);
        try {
            while (running != null && run == which && System.nanoTime() < deadline) {
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        if (running != null && run == which) {
            cleanUps.add(debuggee.abort(thread, new Cancelled()));
        }
    }
}
