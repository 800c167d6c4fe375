package io.rtdebug.agent.exception;

/**
 * A stretch of one thread's work in which an exception that escapes is a stop: a {@code withRepl} block, what follows a
 * {@code pushWithRepl}, or a test under {@code @DebugOnFailure}.
 *
 * @param floor handlers in frames of this height or less do not count as catching
 * @param pushed whether it is ended by a pop, rather than by the end of a block
 * @param isTest whether it is a test, whose floor is its runner's nearest frame
 */
record CatchScope(int floor, boolean pushed, boolean isTest) {}
