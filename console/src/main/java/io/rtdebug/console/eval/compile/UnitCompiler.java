package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.Thrown;
import io.rtdebug.console.eval.scope.ConsoleVariable;
import io.rtdebug.console.eval.scope.Peek;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.syntax.InputError;
import io.rtdebug.console.eval.syntax.Unit;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.source.JavaLexer;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Compiles a unit as strict Java first, and allows more only where that is refused. */
public final class UnitCompiler {
    private static final int MAX_ATTEMPTS = 40;

    private final Request request;
    private final String input;
    private final @Nullable Runner runner;
    private final Set<Integer> retyped = new HashSet<>();

    /** Runs a part of the input ahead of the rest, to learn the class of its value. */
    public interface Runner {
        @Nullable
        Object run(Compiled expression) throws Thrown;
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
        this.request = new Request(place, unit, wrapping);
        this.input = input;
        this.runner = runner;
    }

    /** @throws Thrown only from the runner */
    public Compiled compile() throws Thrown {
        InputError error = null;
        for (int attempts = 0; attempts < MAX_ATTEMPTS; attempts++) {
            Attempt attempt = new Attempt(request, null);
            Compiled compiled = attempt.finish();
            if (compiled != null) {
                return compiled;
            }
            // Trying a switch as a statement is a guess, so the expression's error stands.
            boolean guessed = request.unit.kind() == Unit.Kind.EXPRESSION && request.wrapping == Wrapping.STATEMENT;
            error = guessed && error != null ? error : Diagnosis.of(request, attempt, input);
            if (!new Repairs(request, attempt).apply()
                    && !request.localTypes.guessFromValues()
                    && !useRuntimeClass(attempt, error)) {
                break;
            }
        }
        throw Objects.requireNonNull(error);
    }

    /** Resolves the unit, for the listener to hear of the calls that do not resolve; repairs what is in the way. */
    public void resolve(Problems.Listener listener) {
        request.wantsEverything = true;
        for (int attempts = 0; attempts < MAX_ATTEMPTS; attempts++) {
            Attempt attempt = new Attempt(request, listener);
            if (!new Repairs(request, attempt).apply()
                    && !request.localTypes.guessFromValues()
                    && !castWhatCanBeRead(attempt)) {
                return;
            }
        }
    }

    private boolean castWhatCanBeRead(Attempt attempt) {
        for (Problems.Receiver receiver : attempt.problems.lacking) {
            int start = attempt.typedOffset(receiver.start(), false);
            int end = attempt.typedOffset(receiver.end(), true);
            Object value = receiver.mayHaveMore() && start < end
                    ? Peek.at(request.text.original().substring(start, end), request.place)
                    : null;
            if (value != null && retyped.add(end)) {
                JavaType type = typeOf(value, receiver);
                request.open(type);
                String name = new TypeWriter(request.place, request.nest, request.nest.home(), Set.of()).write(type);
                request.text.surround(start, end, "((" + name + ") (java.lang.Object) ", ")");
                return true;
            }
        }
        return false;
    }

    // Where the declared type lacks a member, the value's own class is tried.
    private boolean useRuntimeClass(Attempt attempt, InputError error) throws Thrown {
        if (castWhatCanBeRead(attempt)) {
            return true;
        }
        if (attempt.problems.lacking.isEmpty() || !request.wrapping.hasEntry()) {
            return false;
        }
        Problems.Receiver receiver = attempt.problems.lacking.get(0);
        int start = attempt.typedOffset(receiver.start(), false);
        int end = attempt.typedOffset(receiver.end(), true);
        if (!receiver.mayHaveMore()
                || !isEvaluatedFirst(request.text.original().substring(0, start))
                || !retyped.add(end)) {
            return false;
        }
        if (runner == null) {
            throw new NeedsValues(error);
        }
        Compiled part = new Attempt(request.part(attempt.source.text.substring(receiver.start(), receiver.end())), null)
                .finish();
        Object value = part == null ? null : runner.run(part);
        if (value == null) {
            return false;
        }
        String name = "$part" + request.temporaries.size();
        request.temporaries.add(new ConsoleVariable(name, typeOf(value, receiver), value));
        return request.text.replace(start, end, name);
    }

    private JavaType typeOf(Object value, Problems.Receiver receiver) {
        Map<String, String> real = request.nest.realNames();
        JavaType declared = new Bindings(name -> real.getOrDefault(name, name)).convert(receiver.type());
        return new LiveTypes(request.place.space).narrow(declared, value.getClass());
    }

    /** Whether what follows this text is sure to run, and before anything that has an effect. */
    private static boolean isEvaluatedFirst(String before) {
        return JavaLexer.tokens(before).stream()
                .noneMatch(it -> it.is(")", "{", ";", "?", "&&", "||", "->", "++", "--", "while", "for", "assert"));
    }
}
