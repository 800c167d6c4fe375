/**
 * Both ends of the sockets that connect a process that has the terminal to a JVM that runs the console. The entry
 * points for {@code attach} are {@code Jvms} and {@code Server}; those for {@code run} are {@code SharedTerminal} and
 * {@code BorrowedTerminal}.
 *
 * <p>The <i>client</i> is the process that has the user's terminal; the <i>server</i> runs in the debugged JVM. A
 * <i>session</i> lasts while one client is attached, and whatever the client has set is removed when it ends. A
 * <i>turn</i> is one stop's use of a terminal that several JVMs share.
 */
package io.rtdebug.agent.attach;
