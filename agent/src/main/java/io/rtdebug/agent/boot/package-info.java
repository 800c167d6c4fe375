/**
 * The only part of the agent that is on the program's class path. The JVM enters the agent through {@code Launcher}.
 *
 * <p>The launcher hands over to the <i>private loader</i>, a class loader that reads the rest of the debugger from
 * entries of the jar that the program cannot load.
 */
package io.rtdebug.agent.boot;
