package io.rtdebug.agent.stop;

/** How a feature hears of stops. Both methods run on the thread that stops. */
public interface StopListener {
    /** The thread is about to wait for the console. */
    void onPause(PausedThread paused);

    /** The thread has left the console, and is about to go on. */
    void onResume();
}
