/**
 * How the agent reaches the user. {@code Output} prints messages, and {@code LazyConsole} gives the console, which is
 * not loaded until then. What can wait for the end of a run goes into its {@code Journal}.
 *
 * <p>A <i>notice</i> is a remark about the debugger itself; it goes to standard error unless a prompt is open.
 */
package io.rtdebug.agent.output;
