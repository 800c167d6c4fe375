package io.rtdebug.console.model;

import io.rtdebug.console.error.Refusal;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A point in a paused thread's <i>record</i>, its recorded execution history. A moment is either the start of a line
 * that ran earlier, a write or a throw that a breakpoint asks for, or the <i>present</i>, where the thread is really
 * stopped. It is valid until that stop ends.
 */
public interface Moment {
    boolean isPresent();

    /**
     * Returns the stack at this moment, innermost frame first, each frame with its {@link Frame#past}. Some callers
     * that were not recorded may be missing.
     */
    List<Frame> frames();

    /** Returns where a step from the frame at {@code level} leads. A step forwards goes no further than the present. */
    Move step(Stepping kind, int level, boolean backwards);

    /**
     * Returns a move to the nearest moment, in the given direction, at which a breakpoint would have stopped the
     * thread. If there is no such moment, the move goes as far as the record does.
     *
     * @param goal one more breakpoint, for this move only
     */
    Move toBreakpoint(boolean backwards, @Nullable BreakpointSpec goal);

    /**
     * Finds the write that gave a field or an array element the value that it has at this moment.
     *
     * @throws Refusal if that write is not in the record
     */
    Origin originOf(Cell cell, String name);

    /**
     * Finds the last line that wrote or changed the value of an expression.
     *
     * @param expression evaluates the expression against the heap of any moment
     * @throws Refusal if that line is not in the record
     */
    Origin originOf(Function<Past, Answer> expression, String name);

    /**
     * What an expression gives at some moment.
     *
     * @param reading its value; null if it throws
     * @param key is equal for two moments at which the expression gives the same
     */
    record Answer(Past.@Nullable Reading reading, Object key) {}

    /** Like {@link #originOf(Cell, String)}, for a variable of the frame at {@code level}. */
    Origin originOf(int level, String variable);

    /**
     * Returns the last {@code count} lines that ran before this moment, oldest first.
     *
     * @param classes a pattern for the classes whose lines count, or null for all
     */
    List<Line> trail(int count, @Nullable String classes);

    /**
     * A move to another moment.
     *
     * @param remark what the user must be told about the move, such as that the record starts there; null if nothing
     * @param cause the breakpoint that ended the move, if one did
     * @param values what to show on arrival, such as a watched field's old and new values, or what a call returned
     */
    record Move(
            Moment to, @Nullable String remark, @Nullable Cause cause, List<Effect> values) {
        public Move(Moment to, @Nullable String remark) {
            this(to, remark, null, List.of());
        }
    }

    /**
     * A breakpoint that would have stopped the thread.
     *
     * @param number 0 for the goal of a single move
     */
    record Cause(int number, BreakpointSpec spec) {}

    /**
     * The write that a value came from: the move to the line that made the write, and the values before and after the
     * write.
     *
     * @param old the value before the write; null if there was none
     */
    record Origin(Move move, @Nullable Effect old, Effect written) {}

    /** A value that a line produced, with a label that says how, such as {@code total =} or {@code returned}. */
    record Effect(String label, @Nullable Object value, boolean isAvailable, Past past) {}

    /**
     * A line that ran, with the values that it produced.
     *
     * @param depth the number of recorded calls that enclose the line
     * @param arguments what the call was given, if this is its first line; otherwise empty
     */
    record Line(Frame frame, int depth, List<Effect> arguments, List<Effect> effects) {}
}
