/**
 * The command line of {@code java -jar rtdebug.jar}. This is the only package that uses picocli. {@code CommandLine} is
 * the entry point.
 */
package io.rtdebug.agent.cli;
