package io.rtdebug.console.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A thread that the debugger has paused for the console, with its stack and the reasons why it stopped. */
public interface Stop {
    Thread thread();

    /**
     * Returns the stack, innermost frame first, without the debugger's own frames. The list is empty if the prompt is
     * not at any place in the program's code.
     */
    List<Frame> frames();

    /** Returns the reasons for the stop, which are printed between the "Stopped at" heading and the source lines. */
    List<Reason> reasons();

    /** Returns the numbers of the breakpoints and field watchpoints that caused this stop. */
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
     * The test that fails because of the exception being thrown.
     *
     * @param name the test's name, as the test framework gives it
     */
    record FailedTest(String name, List<Variable> arguments) implements Reason {}

    /** A value to print as {@code label ==> value}. */
    record Value(String label, @Nullable Object value) implements Reason {}
}
