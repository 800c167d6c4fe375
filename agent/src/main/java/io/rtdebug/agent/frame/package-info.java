/**
 * Reads a thread's frames and their variables. {@code StackReader} is the way in.
 *
 * <p>A {@code ProbeFrame} is exact and writable. It is read from a <i>spill</i>: a copy of the locals, made by code
 * that the agent has inserted into the method. A {@code LiveFrame} is read from the JVM's own <i>slots</i>, the
 * numbered cells that hold a method's locals. A frame's <i>level</i> counts from the innermost frame, which is 0; its
 * <i>height</i> counts from the bottom of the stack, and so never changes.
 */
package io.rtdebug.agent.frame;
