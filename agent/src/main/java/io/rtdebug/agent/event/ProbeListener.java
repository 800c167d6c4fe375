package io.rtdebug.agent.event;

/**
 * Receives the events of probes, the calls to the debugger that the agent inserts into the program's bytecode. The
 * place of a probe is called a site. Each method runs on the program's thread, and none is called for code that the
 * debugger itself has called.
 */
public interface ProbeListener {
    /**
     * Returns whether this listener needs the current thread's events from followed sites, which are the sites passed
     * to {@link SiteInterest#follow}. This is called at each such site, so it must be quick.
     */
    default boolean follows() {
        return false;
    }

    /**
     * Called when the thread reaches a site that has a breakpoint, is followed, or is just before a call of the public
     * API.
     */
    default void onHit(Hit hit) {}

    /** Called when the thread leaves a method whose sites are followed. */
    default void onExit(Exit exit) {}

    /**
     * Returns whether {@link #onThrow} should be called for an exception. This is called before any local is read, and
     * without the stack check and other protection of the {@link Doorway}. So it must be quick, must take no lock, and
     * must not cause any class to be loaded or initialised.
     *
     * @param site the id of the trap (the exception handler that the agent has inserted) that caught the exception, if
     *     a trap did
     */
    default boolean wants(Throwable thrown, Throw.Moment moment, int site) {
        return false;
    }

    default void onThrow(Throw event) {}
}
