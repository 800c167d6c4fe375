/**
 * Runs Java against the heap of a recorded moment, without changing the program. {@code TypedCode} is the entry point
 * for what the user types, and {@code PastValues} for showing values.
 *
 * <p>The code is interpreted, the JDK's as well as the user's, so every read and write goes through {@code Heap}. A
 * read is answered by the record, and a write is allowed only to an object that the same run has <i>made</i>. No list
 * of harmful methods is needed: what cannot be interpreted, and is not in the short list of {@code Builtins}, is
 * refused. If the record cannot prove one of the reads, the whole run is repeated against the present heap, and its
 * result is marked. So a result never mixes the two times.
 */
@NullMarked
package io.rtdebug.console.past;

import org.jspecify.annotations.NullMarked;
