package io.rtdebug.console.eval.compile;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.syntax.InputError;
import io.rtdebug.console.eval.syntax.Unit;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Compiles a unit, which is one declaration, statement or expression that the user typed. The unit is first compiled as
 * strict Java. Rules such as access checks are relaxed only where they cause an error, and then the unit is compiled
 * again.
 */
public final class UnitCompiler {
    private static final int MAX_ATTEMPTS = 40;

    private final CompileRequest request;
    private final String input;
    private final RuntimeClasses runtimeClasses;

    /** Runs a subexpression before the rest of the input is compiled, to learn the run-time class of its value. */
    public interface Runner {
        @Nullable
        Object run(CompiledUnit expression) throws Thrown;
    }

    /** Thrown when the input can be compiled only by running a part of it first, and running is not allowed. */
    public static final class NeedsValues extends Refusal {
        private static final long serialVersionUID = 1L;

        NeedsValues(Refusal asDeclared) {
            super(asDeclared.getMessage());
        }
    }

    /**
     * Creates a compiler for one unit.
     *
     * @param input the whole text that was typed, which error messages point into
     * @param runner runs subexpressions when that is needed; null if nothing may be run
     */
    public UnitCompiler(Place place, Unit unit, Wrapping wrapping, String input, @Nullable Runner runner) {
        this.request = new CompileRequest(place, unit, wrapping);
        this.input = input;
        this.runtimeClasses = new RuntimeClasses(request, runner);
    }

    /**
     * Compiles the unit, repairing and retrying after errors.
     *
     * @throws Thrown only if a subexpression that was given to the runner throws
     */
    public CompiledUnit compile() throws Thrown {
        InputError error = null;
        for (int attempts = 0; attempts < MAX_ATTEMPTS; attempts++) {
            CompileAttempt attempt = new CompileAttempt(request, null);
            CompiledUnit compiled = attempt.finish();
            if (compiled != null) {
                return compiled;
            }
            // Retrying a switch expression as a statement is only a guess, so if that fails too, keep the error from
            // compiling it as an expression.
            boolean guessed = request.unit.kind() == Unit.Kind.EXPRESSION && request.wrapping == Wrapping.STATEMENT;
            error = guessed && error != null ? error : ErrorExplainer.of(request, attempt, input);
            if (!new RequestRepairer(request, attempt).apply()
                    && !request.localTypes.guessFromValues()
                    && !runtimeClasses.cast(attempt)
                    && !runtimeClasses.runAhead(attempt, error)) {
                break;
            }
        }
        throw runtimeClasses.withSideEffectsNote(Objects.requireNonNull(error));
    }

    /**
     * Resolves the unit's names and types without generating code, and tells the listener of each method call that does
     * not resolve. Errors are repaired and the unit is resolved again, as in {@link #compile}, but nothing is run.
     */
    public void resolve(ProblemCollector.Listener listener) {
        request.needsAllMembers = true;
        for (int attempts = 0; attempts < MAX_ATTEMPTS; attempts++) {
            CompileAttempt attempt = new CompileAttempt(request, listener);
            if (!new RequestRepairer(request, attempt).apply()
                    && !request.localTypes.guessFromValues()
                    && !runtimeClasses.cast(attempt)) {
                return;
            }
        }
    }
}
