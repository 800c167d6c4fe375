/**
 * Turns what probes report into events, and delivers them. A feature implements {@code ProbeListener} and is added to
 * the {@code ProbeDispatcher}; it asks {@code SiteInterest} for the sites that it wants to hear from.
 *
 * <p>A <i>hit</i> is one arrival of a thread at a site. An <i>exit</i> is a frame ending, and a <i>throw</i> is an
 * exception being seen. A site is <i>followed</i> while a step, watch or trace needs it to report. A thread is <i>in
 * the debugger</i> from a probe's call until its return, and probes that it reaches meanwhile are not heard.
 */
package io.rtdebug.agent.event;
