/**
 * Writes probes, the code that reports to the debugger, into a class as a {@code ProbePlan} asks. Start with
 * {@code Weaver}.
 *
 * <p>A <i>mark</i> reports only that a line starts or a method returns. A <i>full probe</i> also <i>spills</i> the
 * locals, that is, hands over copies of them, and stores back any that were changed. A <i>gate</i> is a full probe's
 * test at a breakpoint. A <i>trap</i> is an exception handler that spills when an instruction throws. The
 * <i>envelope</i> is the code around a fully probed method that the commands {@code retry} and {@code return} need. A
 * <i>sparse</i> method has full probes on only some lines.
 */
package io.rtdebug.agent.weave;
