/**
 * Java that is typed in the past. {@code PastRewriter} is the way in: it has the code read fields and elements through
 * {@code PastReads}, and refuses code that would change an object of the program's.
 *
 * <p>An object is <i>shared</i> if the program may have it too, and <i>fresh</i> if the code itself has made it.
 */
@NullMarked
package io.rtdebug.console.eval.past;

import org.jspecify.annotations.NullMarked;
