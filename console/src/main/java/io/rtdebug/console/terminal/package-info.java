/**
 * Where the user types and reads: a terminal with line editing, or two plain streams. {@code Terminals} opens one.
 *
 * <p>A terminal is <i>acquired</i> for each stop, and <i>released</i> to the program after it. A terminal's
 * <i>modes</i> are the settings that {@code stty} changes. The <i>guardian</i> is a small shell process that restores
 * the modes, no matter how the JVM ends.
 */
package io.rtdebug.console.terminal;
