/**
 * Where the user types and reads: a terminal with line editing, or two plain streams. {@code Terminals} opens one.
 *
 * <p>A terminal is <i>acquired</i> for each stop, and <i>released</i> to the program after it. Its <i>modes</i> are the
 * settings of {@code stty}; the <i>guardian</i> is a small shell that restores them however the JVM ends.
 */
package io.rtdebug.console.terminal;
