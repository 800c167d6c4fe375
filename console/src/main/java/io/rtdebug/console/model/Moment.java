package io.rtdebug.console.model;

import io.rtdebug.console.error.Refusal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The start of a line in a paused thread's record, or its real stop. It lasts as long as that stop. */
public interface Moment {
    boolean isPresent();

    /** Innermost first, each with its {@link Frame#past}. Some callers that were not recorded may be missing. */
    List<Frame> frames();

    /** Where a step from the frame at a level leads; forwards, to the present at the latest. */
    Move step(Stepping kind, int level, boolean backwards);

    /** To where a breakpoint would have stopped, or else as far as the record goes. */
    Move toBreakpoint(boolean backwards);

    /** @throws Refusal if the record does not have the write */
    Origin originOf(Cell cell, String name);

    /** As {@link #originOf(Cell, String)}, for a variable of the frame at a level. */
    Origin originOf(int level, String variable);

    /** The lines that ran last before it, oldest first. */
    List<Line> trail(int count);

    /** @param remark what the user must know of it, such as that the record starts there */
    record Move(Moment to, @Nullable String remark) {}

    /** @param old null if there was no value before */
    record Origin(Move move, @Nullable Effect old, Effect written) {}

    /** A value with what it was to a line, such as {@code total =} or {@code returned}. */
    record Effect(String label, @Nullable Object value, boolean isAvailable, Past past) {}

    /** @param depth the number of recorded calls that it is in */
    record Line(Frame frame, int depth, List<Effect> effects) {}
}
