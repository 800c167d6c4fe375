/**
 * Reads the agent's options from the command line, the environment and the config file. {@code Options} is the entry
 * point. This runs before {@code main}, so it uses no lambdas, streams or regexes, which are slow to start.
 *
 * <p><i>Carried</i> state is the breakpoints and settings that the {@code restart} command hands to the new JVM.
 */
package io.rtdebug.agent.config;
