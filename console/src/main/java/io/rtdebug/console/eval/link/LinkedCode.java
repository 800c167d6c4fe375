package io.rtdebug.console.eval.link;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.compile.CompiledUnit;
import io.rtdebug.console.eval.compile.InputVariable;
import io.rtdebug.console.eval.past.PastReads;
import io.rtdebug.console.eval.scope.ConsoleVariable;
import io.rtdebug.console.jvm.Interrupts;
import io.rtdebug.console.model.Variable;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Java typed at the console that has been compiled and linked, and is ready to run against a frame's variables. */
public final class LinkedCode {
    private final MethodHandle handle;
    private final List<String> parameters = new ArrayList<>();
    private final LiveVariables live;
    private final PastReads reads;
    private final Reach reach;

    /** The most that the code may do: only read, also write, or also call the program's methods. */
    enum Reach {
        READS,
        WRITES,
        CALLS
    }

    LinkedCode(
            MethodHandle method,
            CompiledUnit compiled,
            boolean usesThis,
            LiveVariables live,
            PastReads reads,
            Reach reach) {
        this.reads = reads;
        this.live = live;
        this.reach = reach;
        MethodHandle bound = method;
        if (usesThis) {
            parameters.add("this");
        } else if (method.type().parameterCount() > compiled.parameters().size()) {
            bound = MethodHandles.insertArguments(bound, 0, (Object) null);
        }
        for (InputVariable given : compiled.parameters()) {
            ConsoleVariable console = given.console();
            if (console == null && compiled.used().contains(given.name())) {
                parameters.add(given.name());
            } else {
                bound = MethodHandles.insertArguments(
                        bound, parameters.size(), console == null ? given.type().defaultValue() : console.value());
            }
        }
        handle = bound;
    }

    /**
     * Returns the names of the frame's variables that the code uses, in the order in which {@link #handle} takes them.
     */
    public List<String> parameters() {
        return parameters;
    }

    /**
     * Returns the code as a method handle, or null if the code needs direct access to the frame's variables, for
     * example to assign one.
     */
    public @Nullable MethodHandle handle() {
        return live.isNeeded() ? null : handle;
    }

    /**
     * Returns the object through which the code reads fields and array elements, if the code was compiled for a frame
     * of the recorded past.
     */
    public PastReads reads() {
        return reads;
    }

    public boolean mayCallProgram() {
        return reach == Reach.CALLS;
    }

    /**
     * Returns whether the code has no side effects: it only reads, and reads no static field that would cause a class
     * to be initialised.
     */
    public boolean isInert() {
        return reach == Reach.READS;
    }

    public @Nullable Object run(@Nullable Variable self, Map<String, Variable> locals) throws Thrown {
        @Nullable Object[] arguments = new Object[parameters.size()];
        for (int i = 0; i < arguments.length; i++) {
            Variable variable = parameters.get(i).equals("this") ? self : locals.get(parameters.get(i));
            if (variable == null) {
                throw new Refusal(parameters.get(i) + " is not in scope here");
            }
            arguments[i] = LiveVariables.valueOf(variable);
        }
        live.enter(locals);
        Interrupts.restore();
        try {
            return handle.invokeWithArguments(arguments);
        } catch (Refusal refusal) {
            throw refusal;
        } catch (Throwable thrown) {
            throw new Thrown(thrown);
        } finally {
            Interrupts.hold();
            live.leave();
        }
    }
}
