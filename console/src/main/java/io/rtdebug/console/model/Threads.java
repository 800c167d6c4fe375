package io.rtdebug.console.model;

import org.jspecify.annotations.Nullable;

/** Stopping threads that have hit no breakpoint. */
public interface Threads {
    /**
     * Has a thread stop at its next line of the user's code, and waits a moment for that. Null if it has not stopped yet;
     * it still will.
     *
     * @param thread null for whichever comes first
     */
    @Nullable
    Stop pause(@Nullable Thread thread);

    /** Takes back the requests that no thread has met yet, and gives their number. */
    int cancelPauses();

    /** Whether other threads are held at their next line of the user's code while one is at a stop. */
    void holdOthers(boolean wanted);

    /** Such as {@code Cart.java:17}; null if the thread is not held. */
    @Nullable
    String placeHeld(Thread thread);

    /** What would have let a frame of a class stop. */
    String howToProbe(String className);
}
