/**
 * The command line of {@code java -jar rtdebug.jar}, and both ends of the socket that {@code attach} uses. The ways in
 * are {@code CommandLine} and {@code Server}.
 *
 * <p>The <i>client</i> is the process that has the user's terminal; the <i>server</i> runs in the debugged JVM. A
 * <i>session</i> is one client's time at the console, and what it has set goes when it ends.
 */
package io.rtdebug.agent.attach;
