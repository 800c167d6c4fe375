/**
 * Stops where exceptions are thrown and where tests fail, and leaves methods early. {@code ExceptionCatcher} is the
 * entry point for the {@code catch} command and the public API's {@code withRepl}, and {@code EarlyExits} for the
 * commands {@code return}, {@code retry} and {@code throw}.
 *
 * <p>Four classes are the entry points for failing tests. {@code TestReports} receives what test frameworks report
 * about their tests. {@code TestFrames} finds the part of a stack that belongs to a test. {@code Reruns} implements
 * {@code rerun}, and {@code TestClocks} keeps time at a stop from counting against a test's timeout.
 *
 * <p>A <i>trap</i> is a handler that the agent inserts to see an exception and throw it on. The <i>forecast</i>
 * predicts from exception tables which frame will catch an exception. A <i>route</i> is a forecast that is cached for
 * the next throw from the same stack. A <i>scope</i> is a part of a thread's work in which an escaping exception causes
 * a stop, and its <i>floor</i> is the stack height at and below which handlers do not count. A stop is
 * <i>post-mortem</i> if the frames that it shows have ended.
 */
package io.rtdebug.agent.exception;
