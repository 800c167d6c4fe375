/**
 * Stops threads that have hit no breakpoint. {@code Pauses} is the way in for {@code pause}, and {@code Holds} for
 * {@code suspend=all}.
 *
 * <p>A thread can stop only at a probe, so both wait for its next line of the user's code. A thread that is <i>held</i>
 * waits there without asking for the console.
 */
package io.rtdebug.agent.pause;
