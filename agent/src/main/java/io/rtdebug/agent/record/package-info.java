/**
 * The record of each thread's recent past, and going back through it. {@code RecordKeeper} is the way in.
 *
 * <p>Recorded code appends <i>events</i> to its thread's {@code ThreadRecord}, in {@code Chunk}s that the {@code Store}
 * keeps within one limit. A <i>position</i> counts a thread's events from its first. Each chunk knows the stack at its
 * start, so the stack at any position is a {@code Replay} of one chunk. A {@code Timeline} is a paused thread's chunks,
 * and a <i>moment</i> is a position in it at which a line starts.
 */
@NullMarked
package io.rtdebug.agent.record;

import org.jspecify.annotations.NullMarked;
