package io.rtdebug.agent.stop;

/** How a feature hears of stops. The first two methods run on the thread that stops. */
public interface StopListener {
    /** The thread is about to wait for the console. */
    void onPause(PausedThread paused);

    /** The thread has left the console, and is about to go on. */
    void onResume();

    /** A client has left, and what it had asked for is void. This runs on a thread of the debugger's. */
    default void onDismissal() {}
}
