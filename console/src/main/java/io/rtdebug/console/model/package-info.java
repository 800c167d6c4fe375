/**
 * The words that the console and the agent share, with the parsers and file helpers that both use. {@code Debuggee} is
 * the console's way to the program.
 *
 * <p>A <i>spec</i> is a breakpoint as the user asked for it, and an <i>entry</i> is its state in the table. A
 * <i>refusal</i> is bad input, or something that cannot be done; its message names the cause and the mend.
 */
package io.rtdebug.console.model;
