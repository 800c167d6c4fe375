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
         * A trap has caught the exception. The method that contains the trap either threw the exception itself, or
         * called a method that threw it.
         */
        TRAPPED,
        /** The exception is the failure of a soft assertion, which a library is about to keep and report later. */
        COLLECTED,
        /** A test framework has reported the exception as a test's failure. */
        REPORTED,
        /** The exception has left a block of code passed to the public API's {@code withRepl}. */
        LEFT_BLOCK,
        /** The exception was not caught, and is ending its thread. */
        LEFT_THREAD
    }
}
