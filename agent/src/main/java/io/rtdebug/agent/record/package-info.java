/**
 * Records what each thread has recently done, and lets the user go back through that record. {@code RecordKeeper} is
 * the entry point.
 *
 * <p>Recorded code appends <i>events</i> (a line, a write, a call or a return) to its thread's {@code ThreadRecord}.
 * The events are kept in blocks, the {@code Chunk}s, and the {@code Store} keeps all chunks within one memory limit. A
 * <i>position</i> is the index of an event, counted from its thread's first event. Each chunk holds the stack as it was
 * at the chunk's start, so the stack at any position is found by a {@code Replay} of just one chunk. A {@code Timeline}
 * is the chunks of a paused thread, and a <i>moment</i> is a position in a timeline at which a line starts, or just
 * before a watched write or a throw. {@code HeapHistory} proves what the heap held at a position.
 */
@NullMarked
package io.rtdebug.agent.record;

import org.jspecify.annotations.NullMarked;
