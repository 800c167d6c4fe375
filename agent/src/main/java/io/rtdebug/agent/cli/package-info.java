/** The command line of {@code java -jar rtdebug.jar}, and the only user of picocli. {@code CommandLine} is the way in. */
package io.rtdebug.agent.cli;
