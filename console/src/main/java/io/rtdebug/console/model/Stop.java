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

    /** Has the thread stop again after one step from the frame at a level, once it goes on. */
    default void step(Stepping kind, int level) {
        throw noThread();
    }

    /** Has the thread stop at a location, unless it stops somewhere else first. */
    default void runTo(Location location) {
        throw noThread();
    }

    /** @throws Refusal unless the frame at a level can be left early */
    default void checkLeave(int level) {
        throw noThread();
    }

    /** Once the thread goes on, has the frame at a level return a value, or run its method again. */
    default void leave(int level, @Nullable Object value, boolean retries) {
        throw noThread();
    }

    /** Once the thread goes on, has the innermost frame throw. */
    default void raise(Throwable exception) {
        throw noThread();
    }

    private static Refusal noThread() {
        return new Refusal("no thread is stopped; set a breakpoint first");
    }

    /** How far a step goes. */
    enum Stepping {
        INTO,
        OVER,
        OUT
    }

    /** Something that explains a stop. */
    sealed interface Reason {}

    /** A line to print as it is, such as {@code error: ...} for a condition that does not compile. */
    record Message(String text) implements Reason {}

    /** The exception that is being thrown. */
    record Raised(Throwable exception) implements Reason {}

    /** A value to print as {@code label ==> value}. */
    record Value(String label, @Nullable Object value) implements Reason {}
}
