/**
 * The classes that probes call. A probe is code that the agent inserts into the program's methods. {@code Bridge} is
 * the entry point. The build renames these classes into {@code java.lang}, so that every class loader and module can
 * see them.
 *
 * <p>Until something needs probes to report, the methods of {@code Marks} are empty (they <i>sleep</i>) and the
 * bridge's <i>busy</i> flag is false. A <i>spill</i> is a copy of a frame's local variables, made by a probe. A
 * <i>leave</i> is the throwable with which the {@code return} and {@code retry} commands end a method.
 */
package io.rtdebug.agent.boot.bridge;
