package io.rtdebug.agent.exception;

/** Adds up the time for which something has been paused. Pauses may overlap. */
final class PausedTime {
    private int pauses;
    private long since;
    private long before;

    synchronized void pause() {
        since = pauses++ == 0 ? System.nanoTime() : since;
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
}
