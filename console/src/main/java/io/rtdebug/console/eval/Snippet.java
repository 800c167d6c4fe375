package io.rtdebug.console.eval;

import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.link.LinkedCode;
import io.rtdebug.console.eval.scope.Captures;
import io.rtdebug.console.eval.types.ClassSpace;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.model.Variable;
import java.lang.invoke.MethodHandle;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Java code that was compiled once for one line of the program, such as a breakpoint's condition, and can be run many
 * times. It is safe to run on many threads at once.
 */
public final class Snippet {
    private final LinkedCode entry;
    private final ClassSpace space;
    private final Runnable check;

    /** The kind of Java that a snippet is compiled from. */
    public enum Form {
        /** An expression that is valid as the condition of an {@code if} statement. */
        CONDITION,
        /** Any expression. An expression of type void evaluates to null. */
        EXPRESSION,
        STATEMENTS
    }

    /** @param check throws if the user has cancelled; it is called while the code runs in the recorded past */
    Snippet(LinkedCode entry, ClassSpace space, Runnable check) {
        this.check = check;
        this.entry = entry;
        this.space = space;
    }

    /**
     * Runs the code against any frame that has the variables named by {@link #parameters}. Assignments change the
     * variables of that frame.
     */
    public @Nullable Object run(Frame frame) throws Thrown {
        return entry.run(frame.self(), locals(frame));
    }

    private Map<String, Variable> locals(Frame frame) {
        Map<String, Variable> locals = new HashMap<>();
        Captures.locals(frame, space).forEach(it -> locals.put(it.name(), it));
        return locals;
    }

    /**
     * Runs a snippet that was compiled for a frame of the recorded past, and returns its value at that frame's moment.
     */
    public Past.Reading read(Frame frame) throws Thrown {
        return read(Objects.requireNonNull(frame.past()), frame);
    }

    /** Like {@link #read(Frame)}, with the frame's variables but the heap of any moment. */
    public Past.Reading read(Past past, Frame frame) throws Thrown {
        return entry.read(past, frame.self(), locals(frame), false, check);
    }

    /**
     * Does the same as {@link #read(Frame)}, but much faster. Call this only if {@link #handle} does not return
     * null. {@code arguments} holds the values of the variables that {@link #parameters} names.
     */
    public Past.Reading read(Past past, @Nullable Object[] arguments) throws Thrown {
        return entry.read(past, arguments, false, check);
    }

    /**
     * Returns the names of the frame's variables that the code uses. The name {@code this} means {@link Frame#self}.
     */
    public List<String> parameters() {
        return entry.parameters();
    }

    /**
     * Returns the code as a method handle that takes the {@link #parameters} in order, with primitives unboxed. For a
     * condition, the handle returns {@code boolean}. Returns null if the code needs the frame itself and not just its
     * variables' values, for example to assign a variable.
     */
    public @Nullable MethodHandle handle() {
        return entry.handle();
    }

    /**
     * Returns false if the code calls only methods of classes such as {@code String} and {@code Math}. Such code cannot
     * reach a probe, which is a call that the debugger has inserted into the program.
     */
    public boolean mayCallProgram() {
        return entry.mayCallProgram();
    }
}
