/**
 * The numbered table of everything that the user has set, and the implementation of the entries that have a location:
 * {@code break}, {@code tbreak}, {@code log} and {@code action}. The console calls {@code BreakpointTable}, and probes
 * (the code injected into the program) reach {@code BreakpointRunner}. Other kinds of entry are implemented by a
 * {@code KindHandler}.
 *
 * <p>A <i>site</i> is a place in the bytecode where a probe can stand. To <i>bind</i> a breakpoint is to find its sites
 * in a class. A <i>gate</i> is the call site at a bound line that decides whether the probe there runs; the
 * breakpoint's condition is compiled into it. A <i>goal</i> is the unnumbered breakpoint that {@code continue LOCATION}
 * sets.
 */
package io.rtdebug.agent.breakpoint;
