/**
 * The part of {@code rtdebug run} that works outside the debugged JVMs, in the process that starts the user's command.
 * {@code Run} is the entry point.
 *
 * <p>A <i>run</i> is one such command, with all the processes that it starts. Its JVMs get the agent through
 * {@code JAVA_TOOL_OPTIONS}, and everything else through the {@code RunFolder}.
 */
package io.rtdebug.agent.run;
