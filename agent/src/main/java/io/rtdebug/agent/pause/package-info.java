/**
 * Stops threads that have hit no breakpoint. {@code Pauses} is the way in for {@code pause}, and {@code Holds} for
 * {@code suspend=all}.
 *
 * <p>A thread can stop only at a probe, a call to the debugger that the agent has inserted, so both classes wait for
 * the thread's next line of the user's code. A thread that is <i>held</i> waits at that line while another thread is
 * stopped, and does not open a prompt of its own.
 */
package io.rtdebug.agent.pause;
