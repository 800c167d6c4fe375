/**
 * Supports Java that is typed after stepping backwards to a recorded moment. {@code PastRewriter} is the entry point.
 * That class makes the typed code read fields and array elements through {@code PastReads}, and refuses code that would
 * change one of the program's objects.
 *
 * <p>An object is <i>shared</i> if the program may also hold it, and <i>fresh</i> if the typed code has created it.
 */
@NullMarked
package io.rtdebug.console.eval.past;

import org.jspecify.annotations.NullMarked;
