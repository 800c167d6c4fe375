/**
 * {@code rtdebug run}, on the side of the JVMs that its command starts. {@code Role} says what a JVM is there for.
 *
 * <p>A <i>build tool's</i> JVM runs the user's code only now and then, as for {@code exec:java}. Like all that premain
 * reaches, this package uses no lambdas, streams or regexes.
 */
package io.rtdebug.agent.forked;
