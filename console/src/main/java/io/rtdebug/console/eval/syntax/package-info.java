/**
 * Splits what was typed into units. {@code InputParser} is the way in.
 *
 * <p>Input is <i>unfinished</i> if another line could complete it.
 */
package io.rtdebug.console.eval.syntax;
