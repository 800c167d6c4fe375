/**
 * What commands do, apart from how they are typed and printed, so that any front end can call it. An operation returns
 * values, or throws a {@code Refusal}. Each {@code ...Operations} class is a way in, as is {@code ClassBrowser}.
 *
 * <p>All work on the {@code CurrentStop} and its <i>selected</i> frame, and must be called on the paused thread.
 */
package io.rtdebug.console.operation;
