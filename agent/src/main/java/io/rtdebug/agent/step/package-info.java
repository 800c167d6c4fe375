/**
 * The features that follow a thread from line to line. The ways in are {@code Stepper}, {@code Watches}, {@code Tracer}
 * and {@code PendingWrites}.
 *
 * <p>A step's <i>origins</i> are the frames that it began in. A <i>pending write</i> is an assignment to a caller's
 * local, kept until that frame runs again.
 */
package io.rtdebug.agent.step;
