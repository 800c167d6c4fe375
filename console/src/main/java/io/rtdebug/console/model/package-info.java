/**
 * The types in which the console and the agent talk about a program: frames, variables, stops and breakpoints.
 * {@code Debuggee} is the console's way to the program.
 *
 * <p>A <i>spec</i> is a breakpoint as the user asked for it, and an <i>entry</i> is that breakpoint's state in the
 * table of breakpoints.
 */
package io.rtdebug.console.model;
