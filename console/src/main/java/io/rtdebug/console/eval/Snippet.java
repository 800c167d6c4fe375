package io.rtdebug.console.eval;

import io.rtdebug.console.model.Frame;
import java.lang.invoke.MethodHandle;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Java compiled for one line of the program. Safe to run on many threads at once, and holds on to no frame. */
public interface Snippet {
    /** Runs against any frame that has the variables named by {@link #parameters}; assignments go to that frame. */
    @Nullable
    Object run(Frame frame) throws Thrown;

    /** The names of the frame's variables that the code uses; {@code this} stands for {@link Frame#self}. */
    List<String> parameters();

    /**
     * The code as a direct handle that takes {@link #parameters} in order, primitives unboxed, and for a condition
     * returns {@code boolean}. Null if the code needs a whole frame, as when it assigns a variable.
     */
    @Nullable
    MethodHandle handle();

    /** What the Java must be. */
    enum Form {
        /** An expression that {@code if} would take. */
        CONDITION,
        /** An expression; one of type void gives null. */
        EXPRESSION,
        STATEMENTS
    }
}
