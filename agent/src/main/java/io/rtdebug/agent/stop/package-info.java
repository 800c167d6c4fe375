/**
 * Pauses threads, and gives them the console one at a time. {@code Stops} is the way in; a feature that must know of
 * stops implements {@code StopListener}.
 *
 * <p>A <i>stop</i> lasts from when a thread pauses until it resumes. A <i>prompt</i> is a turn at the console that
 * belongs to no code of the program. Stops are <i>off</i> after {@code quit}, or when no user is there to answer them.
 */
package io.rtdebug.agent.stop;
