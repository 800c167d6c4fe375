/**
 * {@code rtdebug dap}: the Debug Adapter Protocol on standard input and output, in LSP4J's types. {@code Adapter} is the
 * way in. It does no debugging itself, but passes each request to the {@code EditorSession} of a JVM.
 *
 * <p>One thread, the <i>worker</i>, does the requests and passes on the JVMs' notices, in order of arrival. So an event
 * follows the response that it belongs to, and what the worker alone touches needs no lock.
 */
@NullMarked
package io.rtdebug.agent.dap;

import org.jspecify.annotations.NullMarked;
