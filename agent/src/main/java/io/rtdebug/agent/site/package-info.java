/**
 * Keeps the table of the places where probes report from, and collects the requests for probes that the debugger's
 * features make. A feature adds a {@code ProbeDemand} to the {@code ProbePolicy}, which makes a {@code ProbePlan} for
 * each class.
 *
 * <p>A <i>probe</i> is code that the debugger inserts into a method, and a <i>site</i> is the place that it reports
 * from. The package {@code weave} describes the kinds of probe.
 */
package io.rtdebug.agent.site;
