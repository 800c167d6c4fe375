package io.rtdebug.console.model;

/**
 * A test that is about to be run again.
 *
 * @param isAtOnce whether the test restarts at once; false if the call that is under way must first run to its end
 */
public record Rerun(Frame test, boolean isAtOnce) {}
