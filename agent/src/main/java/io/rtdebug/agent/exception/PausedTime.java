package io.rtdebug.agent.exception;

import org.jspecify.annotations.Nullable;

/** Adds up the time for which a test, or the program, has been paused by the debugger. Pauses may overlap. */
final class PausedTime {
    private int pauses;
    private long since;
    private long before;

    /** A token for the exception that the debugger is examining, which may yet cause a pause; null if there is none. */
    private @Nullable Object undecided;

    synchronized void pause() {
        since = pauses++ == 0 ? System.nanoTime() : since;
        notifyAll();
    }

    synchronized void resume() {
        before = nanos();
        since = System.nanoTime();
        pauses--;
    }

    /**
     * Returns the total paused time. During a pause, every call returns a larger value than the call before, however
     * coarse the system clock is.
     */
    synchronized long nanos() {
        return pauses == 0 ? before : ++before + System.nanoTime() - since;
    }

    synchronized void setUndecided(boolean isUndecided) {
        undecided = isUndecided ? new Object() : null;
        notifyAll();
    }

    /** Waits until the debugger has either paused for the exception that it is examining, or decided not to. */
    synchronized void awaitDecision() {
        try {
            for (Object awaited = undecided; awaited != null && awaited == undecided && pauses == 0; ) {
                wait();
            }
        } catch (InterruptedException theFrameworksOwn) {
            Thread.currentThread().interrupt();
        }
    }
}
