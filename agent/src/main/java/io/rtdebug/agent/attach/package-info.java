/**
 * Both ends of the sockets over which one process has the terminal and another the console. For {@code attach} the ways
 * in are {@code Jvms} and {@code Server}; for {@code run} they are {@code SharedTerminal} and {@code BorrowedTerminal}.
 *
 * <p>The <i>client</i> is the process that has the user's terminal; the <i>server</i> runs in the debugged JVM. A
 * <i>session</i> is one attached client's time at the console, and what it has set goes when it ends. A <i>turn</i> is
 * one stop's use of a terminal that several JVMs share.
 */
package io.rtdebug.agent.attach;
