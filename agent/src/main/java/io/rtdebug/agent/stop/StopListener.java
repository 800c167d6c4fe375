package io.rtdebug.agent.stop;

/**
 * Is told when threads stop at the console and resume. {@link #onPause} and {@link #onResume} run on the thread that
 * stops.
 */
public interface StopListener {
    /** Called when the thread is about to wait for the console. */
    void onPause(PausedThread paused);

    /** Called when the thread has left the console, and is about to resume. */
    void onResume();

    /**
     * Called when a client of the debugger has disconnected, which cancels whatever that client has asked for. This
     * runs on one of the debugger's own threads.
     */
    default void onDismissal() {}
}
