/**
 * The features that follow a thread from line to line. The entry points are {@code Stepper}, {@code Watches},
 * {@code Tracer} and {@code PendingWrites}.
 *
 * <p>A step's <i>origins</i> are the frames that were on the stack when the step began. A <i>pending write</i> is an
 * assignment to a caller's local variable, which is kept until that frame runs again.
 */
package io.rtdebug.agent.step;
