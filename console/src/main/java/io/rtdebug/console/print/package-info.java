/**
 * Prints values, source and the heading of a stop, as the user's {@code Settings} ask. {@code Printer} is the way in,
 * and escapes all that comes from the program.
 *
 * <p>The <i>banner</i> is what a stop begins with. A <i>cut</i> is a part of a value that was left out.
 */
package io.rtdebug.console.print;
