/**
 * Makes the console's operations available to an editor. {@code EditorSession} is the entry point. {@code Requests} and
 * {@code Notices} are all that passes between a debugged JVM and {@code rtdebug dap}, and they know nothing of the
 * protocol's JSON.
 *
 * <p>A <i>handle</i> is a number by which the editor names a thread, a frame, a value or a source. A handle's lowest
 * bits tell which debugged JVM the handle belongs to.
 */
@NullMarked
package io.rtdebug.console.editor;

import org.jspecify.annotations.NullMarked;
