package io.rtdebug.agent.boot.bridge;

/**
 * A change to an array that is under way; see {@link ArrayRecording}.
 *
 * @param old a copy of the elements from index {@code from} on, as they were before the change
 * @param since the size that the log had when the change began
 */
record ArrayChange(Object array, Object old, int from, int since) {}
