/**
 * Carries the agent's messages to the user. {@code Output} prints messages, and {@code LazyConsole} provides the
 * console, which is not loaded until its first use. Events that can wait for the end of an {@code rtdebug run} go into
 * the run's {@code Journal}.
 *
 * <p>A <i>notice</i> is a remark about the debugger itself; it goes to standard error unless a prompt is open.
 */
package io.rtdebug.agent.output;
