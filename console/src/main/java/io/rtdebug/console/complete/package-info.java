/**
 * Computes the tab completions for Java that is typed at the console. Start with {@code JavaCompleter}.
 *
 * <p>An <i>offer</i>, or candidate, is one text that could be inserted at the cursor.
 */
package io.rtdebug.console.complete;
