/**
 * Stops threads that have hit no breakpoint. {@code Pauses} is the way in for {@code pause}, and {@code Holds} for
 * {@code suspend=all}.
 *
 * <p>A thread can stop only at a probe, a call to the debugger that the agent has inserted, so both classes wait for
 * the thread's next line of the user's code. A thread that is <i>held</i> waits at that line without asking for the
 * console.
 */
package io.rtdebug.agent.pause;
