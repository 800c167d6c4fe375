/**
 * The numbered table of all that the user has set, and the entries that have a location: {@code break}, {@code tbreak},
 * {@code log} and {@code action}. {@code BreakpointTable} is the console's way in, and {@code BreakpointRunner} the
 * probes'. Other kinds of entry belong to a {@code KindHandler}.
 *
 * <p>To <i>bind</i> a breakpoint is to find its sites in a class. A <i>gate</i> is the call site at a bound line that
 * decides whether the probe there runs; a condition is compiled into it. A <i>goal</i> is the unnumbered breakpoint of
 * {@code continue LOCATION}.
 */
package io.rtdebug.agent.breakpoint;
