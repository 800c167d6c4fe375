package io.rtdebug.console.eval;

import io.rtdebug.console.jvm.Interrupts;
import io.rtdebug.console.model.Debuggee;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Ends the user's code, from another thread, in the gentlest way that works. */
public final class Cancellation {
    private static final long PATIENCE_MILLIS = 150;

    private final Debuggee debuggee;
    private volatile @Nullable Thread cancelled;
    private @Nullable Thread running;
    private long run;
    private boolean wasInterrupted;
    private volatile @Nullable BlockedInput blocked;
    private final List<Runnable> cleanUps = new ArrayList<>();

    /** What cancelled code throws. It is an {@code Error} so that few handlers take it. */
    public static final class Cancelled extends Error {
        private static final long serialVersionUID = 1L;

        Cancelled() {
            super("interrupted at the rtdebug console");
        }
    }

    public Cancellation(Debuggee debuggee) {
        this.debuggee = debuggee;
    }

    /** From now until {@link #end}, the current thread may be cancelled. False if that is so already. */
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

    /** Whether it was cancelled. */
    public synchronized boolean end() {
        boolean was = cancelled != null;
        running = null;
        cancelled = null;
        blocked = null;
        cleanUps.forEach(Runnable::run);
        cleanUps.clear();
        notifyAll();
        if (was) {
            // That interrupt was ours.
            Thread.interrupted();
            Interrupts.setHeld(wasInterrupted);
        }
        return was;
    }

    /** Whether the user has asked the current thread's input to end. */
    public boolean isCancelled() {
        return cancelled == Thread.currentThread();
    }

    /** An object that stands for the running input, if it has been blocked for two seconds; else null. Any thread may ask. */
    public @Nullable Object stuckInput() {
        BlockedInput input = blocked;
        return input != null && input.isStuck() ? input : null;
    }

    /** Woven into the code that is typed. */
    public void check() {
        if (isCancelled()) {
            throw new Cancelled();
        }
    }

    /** Interrupts; and if that is not heeded, has the program's own code throw. */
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
