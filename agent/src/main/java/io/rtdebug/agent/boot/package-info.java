/**
 * The only part of the agent that is on the program's class path. {@code Launcher} is the JVM's way in.
 *
 * <p>It hands over to the <i>private loader</i>, which reads the rest of the debugger from entries of the jar that the
 * program cannot load.
 */
package io.rtdebug.agent.boot;
