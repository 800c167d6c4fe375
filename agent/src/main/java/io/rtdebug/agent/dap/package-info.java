/**
 * {@code rtdebug dap}: the Debug Adapter Protocol on standard input and output, using LSP4J's types. {@code Adapter} is
 * the entry point. The adapter does no debugging itself, but passes each request to the {@code EditorSession} in a
 * debugged JVM.
 *
 * <p>One thread, the <i>worker</i>, carries out the requests and forwards the JVMs' notifications, in order of arrival.
 * So an event that a request causes is sent after the response to that request, and state that only the worker uses
 * needs no lock.
 */
@NullMarked
package io.rtdebug.agent.dap;

import org.jspecify.annotations.NullMarked;
