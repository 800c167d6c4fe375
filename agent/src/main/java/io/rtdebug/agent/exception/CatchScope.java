package io.rtdebug.agent.exception;

/**
 * A part of one thread's work in which an escaping exception stops the thread: a block passed to {@code withRepl}, the
 * code that follows a call of {@code pushWithRepl}, or a test annotated with {@code @DebugOnFailure}. All three belong
 * to the debugger's public API.
 *
 * @param floor a frame height, counted from the bottom of the stack; handlers in frames of this height or less do not
 *     count as catching
 * @param pushed whether the scope is ended by {@code popWithRepl}, rather than by the end of a block
 * @param isTest whether the scope is a test; if so, the nearest frame of the test runner takes the place of
 *     {@code floor}
 */
record CatchScope(int floor, boolean pushed, boolean isTest) {}
