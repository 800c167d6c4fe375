/**
 * Makes a few fixed edits to other people's classes: the JDK's exceptions and source launcher, ECJ, the test frameworks
 * and Mockito. Unlike probes (the calls to the debugger that the agent inserts into the program), these edits do not
 * depend on where the user wants to stop.
 */
package io.rtdebug.agent.patch;
