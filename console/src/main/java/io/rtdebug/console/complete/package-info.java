/**
 * What TAB offers for Java. {@code JavaCompleter} is the way in.
 *
 * <p>An <i>offer</i>, or candidate, is one text that could be inserted at the cursor.
 */
package io.rtdebug.console.complete;
