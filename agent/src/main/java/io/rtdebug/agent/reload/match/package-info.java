/**
 * Compares two versions of compiled code. {@code PieceMatcher} finds which lambdas and anonymous classes are the same, and
 * {@code LineMap} which lines.
 *
 * <p>A <i>piece</i> is something that a compiler numbers: a lambda, an anonymous or local class, an accessor or a switch
 * table. A <i>statement</i> runs from one empty operand stack to the next. A <i>unit</i> is a run of statements that needs
 * nothing around it, and so can be run alone.
 */
package io.rtdebug.agent.reload.match;
