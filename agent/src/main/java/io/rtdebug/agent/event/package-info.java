/**
 * Turns the reports of probes into events, and delivers the events. A <i>probe</i> is a call to the debugger that the
 * agent has inserted into the program's bytecode, and a <i>site</i> is the place of a probe. A feature implements
 * {@code ProbeListener} and is added to the {@code ProbeDispatcher}; it asks {@code SiteInterest} for the sites whose
 * events it needs.
 *
 * <p>A <i>hit</i> is one arrival of a thread at a site. An <i>exit</i> is the end of a method call, and a <i>throw</i>
 * is the debugger seeing an exception. A site is <i>followed</i> while a step, a watchpoint or a trace needs reports
 * from that site. A thread is <i>in the debugger</i> from a probe's call until that call returns, and probes that the
 * thread reaches meanwhile are not reported to listeners.
 */
package io.rtdebug.agent.event;
