/**
 * Runs Java as if it stood at a frame's line. {@code Evaluator} is the way in. Text passes through {@code syntax},
 * {@code compile} and {@code link}, in that order.
 *
 * <p>An <i>input</i> is what was typed at one prompt, and a <i>unit</i> is one declaration, statement or expression of
 * it. A <i>snippet</i> is compiled once and run at many hits. To <i>rehearse</i> is to compile without running.
 */
package io.rtdebug.console.eval;
