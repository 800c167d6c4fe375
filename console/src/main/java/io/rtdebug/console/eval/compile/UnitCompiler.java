package io.rtdebug.console.eval.compile;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.syntax.InputError;
import io.rtdebug.console.eval.syntax.Unit;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Compiles a unit as strict Java first, and allows more only where that is refused. */
public final class UnitCompiler {
    private static final int MAX_ATTEMPTS = 40;

    private final CompileRequest request;
    private final String input;
    private final RuntimeClasses runtimeClasses;

    /** Runs a part of the input ahead of the rest, to learn the class of its value. */
    public interface Runner {
        @Nullable
        Object run(CompiledUnit expression) throws Thrown;
    }

    /** The input needs a part of it to be run before the rest can be compiled. */
    public static final class NeedsValues extends Refusal {
        private static final long serialVersionUID = 1L;

        NeedsValues(Refusal asDeclared) {
            super(asDeclared.getMessage());
        }
    }

    /**
     * @param input all that was typed, for errors to point into
     * @param runner null if nothing may be run
     */
    public UnitCompiler(Place place, Unit unit, Wrapping wrapping, String input, @Nullable Runner runner) {
        this.request = new CompileRequest(place, unit, wrapping);
        this.input = input;
        this.runtimeClasses = new RuntimeClasses(request, runner);
    }

    /** @throws Thrown only from the runner */
    public CompiledUnit compile() throws Thrown {
        InputError error = null;
        for (int attempts = 0; attempts < MAX_ATTEMPTS; attempts++) {
            CompileAttempt attempt = new CompileAttempt(request, null);
            CompiledUnit compiled = attempt.finish();
            if (compiled != null) {
                return compiled;
            }
            // Trying a switch as a statement is a guess, so the expression's error stands.
            boolean guessed = request.unit.kind() == Unit.Kind.EXPRESSION && request.wrapping == Wrapping.STATEMENT;
            error = guessed && error != null ? error : ErrorExplainer.of(request, attempt, input);
            if (!new RequestRepairer(request, attempt).apply()
                    && !request.localTypes.guessFromValues()
                    && !runtimeClasses.cast(attempt)
                    && !runtimeClasses.runAhead(attempt, error)) {
                break;
            }
        }
        throw runtimeClasses.withWhatRan(Objects.requireNonNull(error));
    }

    /** Resolves the unit, for the listener to hear of the calls that do not resolve; repairs what is in the way. */
    public void resolve(ProblemCollector.Listener listener) {
        request.wantsEverything = true;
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
