/**
 * What the commands do, separate from how they are typed and printed, so that any front end can call these operations.
 * An operation returns values, or throws a {@code Refusal}. The entry points are the {@code ...Operations} classes and
 * {@code ClassBrowser}.
 *
 * <p>All operations work on the {@code CurrentStop} and its <i>selected</i> frame, and must be called on the paused
 * thread.
 */
package io.rtdebug.console.operation;
