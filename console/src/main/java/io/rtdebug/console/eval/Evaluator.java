package io.rtdebug.console.eval;

import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Variable;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs Java as if it were written at a frame's line, on the calling thread. A null frame is a static place in no class.
 *
 * <p>Input that does not compile is a {@link Refusal} whose first line is the cause; further lines may show the input
 * with a caret. What the user's code throws comes wrapped in {@link Thrown}.
 */
public interface Evaluator {
    /** Judges syntax alone. */
    Completeness completeness(String input);

    /** Runs what was typed, and reports each result as it comes. Declarations and {@code $1} results last. */
    void evaluate(String input, @Nullable Frame frame, Consumer<Result> results) throws Thrown;

    /** The value of one expression, which is not kept. */
    @Nullable
    Object value(String expression, @Nullable Frame frame) throws Thrown;

    /** Compiles once what will run at many hits of the same line. May be called on any thread, at any time. */
    Snippet compile(String java, Snippet.Form form, Frame frame);

    /** Whether a variable, field or method of that name is in scope, so that the name hides a command. */
    boolean isVisible(String name, @Nullable Frame frame);

    /** The frame map as the source has it: the frame's variables, then what its local class has captured. */
    List<Variable> locals(Frame frame);

    /** What could stand at the end of {@code input}. Runs none of the user's code and initialises no class. */
    Completions complete(String input, @Nullable Frame frame);

    /** From another thread: ends what {@link #evaluate} or {@link #value} is running, if anything. */
    void cancel();

    /** How far some input is from being Java. */
    enum Completeness {
        COMPLETE,
        UNFINISHED,
        /** No further line can mend it; evaluating it gives the error. */
        UNFIXABLE
    }

    /** Something to show for a piece of input. */
    sealed interface Result {}

    /** Shown as {@code name ==> value}: a numbered result, or a variable that was assigned or declared. */
    record Value(String name, @Nullable Object value) implements Result {}

    /** A remark, such as {@code created method triple(int)}. */
    record Note(String text) implements Result {}
}
