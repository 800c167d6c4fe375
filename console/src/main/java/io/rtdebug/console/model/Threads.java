package io.rtdebug.console.model;

import org.jspecify.annotations.Nullable;

/** Pauses threads that have not hit a breakpoint. */
public interface Threads {
    /**
     * Asks a thread to stop at its next line of the user's code, and waits briefly for it to do so. Returns the stop,
     * or null if the thread has not stopped yet; the request then stays in force.
     *
     * @param thread null for whichever thread reaches such a line first
     */
    @Nullable
    Stop pause(@Nullable Thread thread);

    /** Cancels the pause requests that no thread has stopped for yet, and returns how many there were. */
    int cancelPauses();

    /**
     * Sets whether, while one thread is at a stop, the other threads are held at their next line of the user's code.
     */
    void holdOthers(boolean wanted);

    /**
     * Returns where {@link #holdOthers} is holding a thread, such as {@code Cart.java:17}, or null if the thread is not
     * held.
     */
    @Nullable
    String placeHeld(Thread thread);

    /**
     * Returns advice on how to start the JVM so that the named class is instrumented. A thread can be paused only in
     * instrumented code.
     */
    String howToProbe(String className);
}
