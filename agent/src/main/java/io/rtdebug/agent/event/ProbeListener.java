package io.rtdebug.agent.event;

/**
 * How a feature hears what the program does. Each method runs on the program's thread, and none runs for code that the
 * debugger itself has called.
 */
public interface ProbeListener {
    /**
     * Whether the current thread needs to hear from the sites that are followed; see {@link SiteInterest#follow}. It is
     * asked at each such site, so it must be quick.
     */
    default boolean follows() {
        return false;
    }

    /** The thread has reached a site that has a breakpoint, is followed, or stands before a call of the public API. */
    default void onHit(Hit hit) {}

    /** The thread is leaving a method whose sites are followed. */
    default void onExit(Exit exit) {}

    /**
     * Whether {@link #onThrow} should hear of an exception. It is asked before any local is read, and outside the
     * {@link Doorway}: so it must be quick, take no lock, and be the first to use no class.
     *
     * @param site the id of the trap, if it has been trapped
     */
    default boolean wants(Throwable thrown, Throw.Moment moment, int site) {
        return false;
    }

    default void onThrow(Throw event) {}
}
