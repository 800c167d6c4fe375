/**
 * Reads the agent's options from the command line, the environment and the config file. {@code Options} is the way in.
 * This runs before {@code main}, so it uses no lambdas, streams or regexes, which are slow to start.
 *
 * <p><i>Carried</i> state is what {@code restart} hands to the new JVM.
 */
package io.rtdebug.agent.config;
