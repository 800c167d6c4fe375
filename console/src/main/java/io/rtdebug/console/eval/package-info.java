/**
 * Runs Java as if it were written at a stack frame's current line. {@code Evaluator} is the entry point. Text passes
 * through the subpackages {@code syntax}, {@code compile} and {@code link}, in that order.
 *
 * <p>An <i>input</i> is what was typed at one prompt, and a <i>unit</i> is one declaration, statement or expression of
 * an input. A <i>snippet</i> is Java code that is compiled once and run each time the program reaches a particular
 * line, such as a breakpoint's condition. To <i>rehearse</i> is to compile without running.
 */
package io.rtdebug.console.eval;
