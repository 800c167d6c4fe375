package io.rtdebug.console.eval.link;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.compile.CompiledUnit;
import io.rtdebug.console.eval.compile.InputVariable;
import io.rtdebug.console.eval.scope.ConsoleVariable;
import io.rtdebug.console.jvm.Interrupts;
import io.rtdebug.console.jvm.Interventions;
import io.rtdebug.console.model.Past;
import io.rtdebug.console.model.Variable;
import io.rtdebug.console.past.TypedCode;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Java typed at the console that has been compiled and linked, and is ready to run against a frame's variables. */
public final class LinkedCode {
    private static final Object GIVEN = new Object();
    private final MethodHandle handle;
    private final List<String> parameters = new ArrayList<>();
    private final LiveVariables live;
    /** The code for the interpreter; null unless the code was compiled for a frame of the recorded past. */
    private final @Nullable TypedCode interpreted;

    /** The arguments of the typed code's method, with {@link #GIVEN} for each one that comes from the frame. */
    private final List<@Nullable Object> template = new ArrayList<>();

    private final Reach reach;
    private final Set<String> assignedFields;
    private @Nullable MethodHandle spread;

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
            @Nullable TypedCode interpreted,
            Reach reach,
            Set<String> assignedFields) {
        this.assignedFields = assignedFields;
        this.interpreted = interpreted;
        this.live = live;
        this.reach = reach;
        if (method.type().parameterCount() > compiled.parameters().size()) {
            template.add(usesThis ? GIVEN : null);
            parameters.addAll(usesThis ? List.of("this") : List.of());
        }
        for (InputVariable given : compiled.parameters()) {
            ConsoleVariable console = given.console();
            if (console == null && compiled.used().contains(given.name())) {
                parameters.add(given.name());
                template.add(GIVEN);
            } else {
                template.add(console == null ? given.type().defaultValue() : console.value());
            }
        }
        MethodHandle bound = method;
        for (int at = template.size() - 1; at >= 0; at--) {
            bound = template.get(at) == GIVEN ? bound : MethodHandles.insertArguments(bound, at, template.get(at));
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

    private @Nullable Object[] arguments(@Nullable Variable self, Map<String, Variable> locals) {
        @Nullable Object[] arguments = new Object[parameters.size()];
        for (int i = 0; i < arguments.length; i++) {
            Variable variable = parameters.get(i).equals("this") ? self : locals.get(parameters.get(i));
            if (variable == null) {
                throw new Refusal(parameters.get(i) + " is not in scope here");
            }
            arguments[i] = LiveVariables.valueOf(variable);
        }
        return arguments;
    }

    /** Runs the code at a recorded moment, as {@link TypedCode#run} does. */
    public Past.Reading read(
            Past past, @Nullable Variable self, Map<String, Variable> locals, boolean usesThePresent, Runnable check)
            throws Thrown {
        @Nullable Object[] arguments = arguments(self, locals);
        live.enter(locals);
        try {
            return read(past, arguments, usesThePresent, check);
        } finally {
            live.leave();
        }
    }

    /** @param given the values of the {@link #parameters} */
    public Past.Reading read(Past past, @Nullable Object[] given, boolean usesThePresent, Runnable check)
            throws Thrown {
        if (!usesThePresent && Objects.requireNonNull(interpreted).needsOnlyItsArguments()) {
            return new Past.Reading(runDirectly(given), false);
        }
        List<@Nullable Object> arguments = new ArrayList<>(template);
        for (int at = 0, next = 0; next < given.length; at++) {
            if (arguments.get(at) == GIVEN) {
                arguments.set(at, given[next++]);
            }
        }
        return Objects.requireNonNull(interpreted).run(past, arguments, usesThePresent, check);
    }

    private @Nullable Object runDirectly(@Nullable Object[] arguments) throws Thrown {
        if (spread == null) {
            spread = handle.asType(handle.type().generic()).asSpreader(Object[].class, arguments.length);
        }
        try {
            return (Object) spread.invokeExact(arguments);
        } catch (ArithmeticException byZero) {
            throw new Thrown(byZero);
        } catch (RuntimeException | Error ours) {
            throw ours;
        } catch (Throwable impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    public @Nullable Object run(@Nullable Variable self, Map<String, Variable> locals) throws Thrown {
        @Nullable Object[] arguments = arguments(self, locals);
        if (reach != Reach.READS) {
            Interventions.note(assignedFields);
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
