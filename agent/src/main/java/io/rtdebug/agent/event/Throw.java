package io.rtdebug.agent.event;

import org.jspecify.annotations.Nullable;

/**
 * The event of the debugger seeing an exception on the current thread.
 *
 * @param trap the arrival at the trap, an exception handler inserted by the agent, that caught the exception; null
 *     unless the moment is {@link Moment#TRAPPED}
 */
public record Throw(
        Throwable exception, Moment moment, @Nullable Hit trap) {
    /** The point at which the exception was seen. */
    public enum Moment {
        /** The exception's constructor has just ended. */
        CONSTRUCTED,
        /**
         * A trap has caught the exception, which an instruction of the trap's method threw, or a call there passed on.
         */
        TRAPPED,
        /** The exception is the failure of a soft assertion, which a library is about to keep and report later. */
        COLLECTED,
        /** A test framework has reported the exception as a test's failure. */
        REPORTED,
        /** The exception has left a {@code withRepl} block. */
        LEFT_BLOCK,
        /** The exception was not caught, and is ending its thread. */
        LEFT_THREAD
    }
}
