/**
 * Puts probes into classes. {@code ProbeTransformer} is the JVM's way in; a feature adds a {@code ProbeDemand} to the
 * {@code ProbePolicy}, and has {@code LoadedClasses} apply it.
 *
 * <p>A <i>probe</i> is code that we add, and a <i>site</i> is the place that it reports from. A <i>mark</i> reports
 * only that a line starts. A <i>full probe</i> also <i>spills</i> the locals, that is, hands over copies, and stores
 * any that were changed. A <i>gate</i> is a full probe's test at a breakpoint. A <i>trap</i> is a handler that spills
 * when an instruction throws. The <i>envelope</i> is what goes around a fully probed method for {@code retry} and
 * {@code return}. A <i>sparse</i> method has full probes on only some lines. The user's <i>own</i> classes are those loaded from folders.
 */
package io.rtdebug.agent.instrument;
