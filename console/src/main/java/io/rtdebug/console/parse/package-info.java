/** Parses the arguments of commands. The console, the config file and the agent's options all share these parsers. */
package io.rtdebug.console.parse;
