/**
 * Splits the Java that the user typed into units: single declarations, statements or expressions. {@code InputParser}
 * is the entry point.
 *
 * <p>Input is <i>unfinished</i> if another line could complete it.
 */
package io.rtdebug.console.eval.syntax;
