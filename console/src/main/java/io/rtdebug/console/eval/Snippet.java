package io.rtdebug.console.eval;

import io.rtdebug.console.error.Refusal;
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

/** Java compiled for one line of the program. Safe to run on many threads at once. */
public final class Snippet {
    private final LinkedCode entry;
    private final ClassSpace space;
    private @Nullable MethodHandle spread;

    /** What the Java must be. */
    public enum Form {
        /** An expression that {@code if} would take. */
        CONDITION,
        /** An expression; one of type void gives null. */
        EXPRESSION,
        STATEMENTS
    }

    Snippet(LinkedCode entry, ClassSpace space) {
        this.entry = entry;
        this.space = space;
    }

    /** Runs against any frame that has the variables named by {@link #parameters}; assignments go to that frame. */
    public @Nullable Object run(Frame frame) throws Thrown {
        Map<String, Variable> locals = new HashMap<>();
        Captures.locals(frame, space).forEach(it -> locals.put(it.name(), it));
        return entry.run(frame.self(), locals);
    }

    /** For one that was compiled for a frame of the past, on one thread at a time. */
    public Past.Reading read(Frame frame) throws Thrown {
        entry.reads().begin(frame.past());
        Object value = run(frame);
        return new Past.Reading(value, entry.reads().usedThePresent());
    }

    /** As {@link #read(Frame)}, but ten times as fast, for one that has a {@link #handle} and these values of its parameters. */
    public Past.Reading read(Past past, @Nullable Object[] arguments) throws Thrown {
        if (spread == null) {
            MethodHandle direct = Objects.requireNonNull(handle());
            spread = direct.asType(direct.type().generic()).asSpreader(Object[].class, arguments.length);
        }
        entry.reads().begin(past);
        try {
            Object value = spread.invokeExact(arguments);
            return new Past.Reading(value, entry.reads().usedThePresent());
        } catch (Refusal | Cancellation.Cancelled ours) {
            throw ours;
        } catch (Throwable thrown) {
            throw new Thrown(thrown);
        }
    }

    /** The names of the frame's variables that the code uses; {@code this} stands for {@link Frame#self}. */
    public List<String> parameters() {
        return entry.parameters();
    }

    /**
     * The code as a direct handle that takes {@link #parameters} in order, primitives unboxed, and for a condition
     * returns {@code boolean}. Null if the code needs a whole frame, as when it assigns a variable.
     */
    public @Nullable MethodHandle handle() {
        return entry.handle();
    }

    /** False if the code cannot reach a probe, since it calls nothing but the likes of {@code String} and {@code Math}. */
    public boolean mayCallProgram() {
        return entry.mayCallProgram();
    }
}
