/**
 * The public API, for programs that open the console themselves. The way in is {@link io.rtdebug.RuntimeDebugger}.
 *
 * <p>A <i>stop</i> is one thread paused at a line, with the console open on its variables.
 */
package io.rtdebug;
