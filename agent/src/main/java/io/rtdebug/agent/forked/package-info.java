/**
 * The part of {@code rtdebug run} that is in the JVMs that its command starts. {@code Role} tells what such a JVM is
 * for.
 *
 * <p>A <i>build tool's</i> JVM runs the user's code only occasionally, as for Maven's {@code exec:java}. Like all code
 * that premain reaches, this package uses no lambdas, streams or regexes.
 */
package io.rtdebug.agent.forked;
