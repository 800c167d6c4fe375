/**
 * Reads a thread's frames and their variables. {@code StackReader} is the way in.
 *
 * <p>A {@code ProbeFrame} comes from a <i>spill</i>, the copy of the locals that code inserted by the agent has made,
 * and is exact and writable. A {@code LiveFrame} is read from the JVM's own <i>slots</i>, the numbered cells that hold
 * a method's locals. A frame's <i>level</i> counts from the innermost frame, which is 0; its <i>height</i> counts from
 * the bottom of the stack, and so never changes.
 */
package io.rtdebug.agent.frame;
