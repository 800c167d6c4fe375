package io.rtdebug.agent.exception;

import org.jspecify.annotations.Nullable;

/** Adds up the time for which something has been paused. Pauses may overlap. */
final class PausedTime {
    private int pauses;
    private long since;
    private long before;

    /** Stands for the throw that the debugger is looking at, which may turn out to be a stop; null if there is none. */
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

    /** It grows with each call during a pause, however coarse the system's clock is. */
    synchronized long nanos() {
        return pauses == 0 ? before : ++before + System.nanoTime() - since;
    }

    synchronized void setUndecided(boolean isUndecided) {
        undecided = isUndecided ? new Object() : null;
        notifyAll();
    }

    /** Waits until the throw that is being looked at has become a stop, or has been let go. */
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
