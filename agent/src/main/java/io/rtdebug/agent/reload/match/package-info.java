/**
 * Compares two versions of compiled code. {@code PieceMatcher} finds which lambdas and anonymous classes correspond to
 * each other, and {@code LineMap} finds which lines do.
 *
 * <p>A <i>piece</i> is something that a compiler names with a number: a lambda, an anonymous or local class, a
 * synthetic accessor or a switch table. A <i>statement</i> runs from one empty operand stack to the next. A <i>unit</i>
 * is a sequence of statements that needs none of the code around it, and so can be run alone.
 */
package io.rtdebug.agent.reload.match;
