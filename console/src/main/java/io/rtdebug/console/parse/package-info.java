/**
 * Parses the arguments of commands, which the console, the config file and the agent's options all share.
 */
package io.rtdebug.console.parse;
