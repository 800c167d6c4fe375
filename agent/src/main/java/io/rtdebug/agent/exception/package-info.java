/**
 * Stops where exceptions are thrown, and leaves methods early. {@code ExceptionCatcher} is the way in for {@code catch}
 * and {@code withRepl}, and {@code EarlyExits} for {@code return}, {@code retry} and {@code throw}.
 *
 * <p>The <i>forecast</i> tells from exception tables which frame will catch an exception. A <i>route</i> is a forecast that is kept for the next throw from the same stack. A <i>scope</i> is a stretch
 * of work in which an exception that escapes is a stop, and its <i>floor</i> is the height at which handlers no longer
 * count. A stop is <i>post-mortem</i> if the frames that it shows have ended.
 */
package io.rtdebug.agent.exception;
