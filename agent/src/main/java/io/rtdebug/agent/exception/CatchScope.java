package io.rtdebug.agent.exception;

/**
 * A part of one thread's work in which an escaping exception stops the thread: a {@code withRepl} block, the code that
 * follows a {@code pushWithRepl}, or a test under {@code @DebugOnFailure}.
 *
 * @param floor a frame height, counted from the bottom of the stack; handlers in frames of this height or less do not
 *     count as catching
 * @param pushed whether the scope is ended by {@code popWithRepl}, rather than by the end of a block
 * @param isTest whether the scope is a test, whose floor is the nearest frame of its test runner
 */
record CatchScope(int floor, boolean pushed, boolean isTest) {}
