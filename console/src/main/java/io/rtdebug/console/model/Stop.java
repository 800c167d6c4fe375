package io.rtdebug.console.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A thread that is paused and has the console. */
public interface Stop {
    Thread thread();

    /** The stack, innermost first, without the debugger's own frames; empty at a prompt that is in no code. */
    List<Frame> frames();

    /** What to show between the heading and the source. */
    List<Reason> reasons();

    /** The numbers of the breakpoints and field watches that it has stopped for. */
    default List<Integer> breakpoints() {
        return List.of();
    }

    /** Something that explains a stop. */
    sealed interface Reason {}

    /** A line to print as it is, such as {@code error: ...} for a condition that does not compile. */
    record Message(String text) implements Reason {}

    /** The exception that is being thrown. */
    record Raised(Throwable exception) implements Reason {}

    /**
     * The test that the exception fails.
     *
     * @param name as the test's framework gives it
     */
    record FailedTest(String name, List<Variable> arguments) implements Reason {}

    /** A value to print as {@code label ==> value}. */
    record Value(String label, @Nullable Object value) implements Reason {}
}
