/**
 * {@code rtdebug run}, on the side of the process that starts the command. {@code Run} is the way in.
 *
 * <p>A <i>run</i> is one such command, with all that it starts. Its JVMs get the agent through
 * {@code JAVA_TOOL_OPTIONS}, and all else through the {@code RunFolder}.
 */
package io.rtdebug.agent.run;
