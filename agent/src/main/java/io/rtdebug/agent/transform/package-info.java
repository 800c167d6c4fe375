/**
 * Connects the agent to the JVM's class loading. The JVM hands each class to {@code ProbeTransformer}, which patches it
 * or inserts probes, the code that reports to the debugger. {@code LoadedClasses} finds the classes that are already
 * loaded, and has them retransformed when a feature needs other probes.
 */
package io.rtdebug.agent.transform;
