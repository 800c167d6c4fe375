package io.rtdebug.agent.event;

import org.jspecify.annotations.Nullable;

/**
 * An exception has been seen on the current thread.
 *
 * @param trap the probe that saw it; null unless the moment is {@link Moment#TRAPPED}
 */
public record Throw(
        Throwable exception, Moment moment, @Nullable Hit trap) {
    /** When it was seen. */
    public enum Moment {
        /** Its constructor has just ended. */
        CONSTRUCTED,
        /** An instruction of a fully probed method has thrown it, or a call there has passed it on. */
        TRAPPED,
        /** It is a soft assertion's failure, which a library is about to keep for later. */
        COLLECTED,
        /** A test framework has reported it as a test's failure. */
        REPORTED,
        /** It has left a {@code withRepl} block. */
        LEFT_BLOCK,
        /** It is ending its thread. */
        LEFT_THREAD
    }
}
