/**
 * Prints values, source and the heading of a stop, as the user's {@code Settings} ask. {@code Printer} is the entry
 * point, and escapes all text that comes from the program.
 *
 * <p>The <i>banner</i> is the text printed at the start of a stop. A <i>cut</i> is a part of a value that was left out.
 */
package io.rtdebug.console.print;
