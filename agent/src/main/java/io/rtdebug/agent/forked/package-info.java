/**
 * The part of {@code rtdebug run} that runs inside the JVMs which the user's command starts. {@code Role} tells what
 * such a JVM is for.
 *
 * <p>A <i>build tool's</i> JVM runs the user's code only occasionally, as for Maven's {@code exec:java}. This package
 * runs during the agent's premain, so it uses no lambdas, streams or regexes, which are slow to start.
 */
package io.rtdebug.agent.forked;
