package io.rtdebug.console.eval.compile;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.error.Thrown;
import io.rtdebug.console.eval.scope.ConsoleVariable;
import io.rtdebug.console.eval.scope.PathReader;
import io.rtdebug.console.eval.syntax.InputError;
import io.rtdebug.console.eval.types.JavaType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.eclipse.jdt.internal.compiler.ast.Expression;
import org.eclipse.jdt.internal.compiler.lookup.TypeBinding;
import org.jspecify.annotations.Nullable;

/**
 * Lets the input (the Java code that the user typed) use a member that an expression's declared type lacks, by trying
 * the run-time class of the expression's value. No part of the input is run twice or out of order.
 */
final class RuntimeClasses {
    private final CompileRequest request;
    private final UnitCompiler.@Nullable Runner runner;
    private final Set<Integer> retyped = new HashSet<>();
    private final List<String> ran = new ArrayList<>();

    RuntimeClasses(CompileRequest request, UnitCompiler.@Nullable Runner runner) {
        this.request = request;
        this.runner = runner;
    }

    /**
     * Finds a receiver whose declared type lacks the member used on it, and whose value can be read without running any
     * code. Inserts a cast to that value's run-time class. Returns false if there is no such receiver.
     */
    boolean cast(CompileAttempt attempt) {
        for (ProblemCollector.Receiver receiver : attempt.problems.lacking) {
            int start = attempt.typedOffset(receiver.start(), false);
            int end = attempt.typedOffset(receiver.end(), true);
            Object value = receiver.mayHaveMore() && start < end
                    ? PathReader.at(request.text.original().substring(start, end), request.place)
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

    /**
     * Evaluates the first receiver whose declared type lacks the member used on it, to learn the run-time class of the
     * receiver's value. Everything that Java evaluates before the receiver is run first, and each expression that has
     * run is replaced in the text by a variable that holds its value. Returns false if this cannot be done.
     */
    boolean runAhead(CompileAttempt attempt, InputError error) throws Thrown {
        if (attempt.problems.lacking.isEmpty() || !request.wrapping.hasEntry()) {
            return false;
        }
        ProblemCollector.Receiver receiver = attempt.problems.lacking.get(0);
        List<Expression> earlier = receiver.mayHaveMore()
                ? EvaluationOrder.before(receiver.start(), receiver.end(), attempt.statements())
                : null;
        if (earlier == null || !retyped.add(attempt.typedOffset(receiver.end(), true))) {
            return false;
        }
        if (runner == null) {
            throw new UnitCompiler.NeedsValues(error);
        }
        for (Expression operand : earlier) {
            JavaType type = convert(operand.resolvedType);
            if (!runPart(attempt, operand.sourceStart, operand.sourceEnd + 1, value -> type)) {
                return false;
            }
        }
        return runPart(
                attempt,
                receiver.start(),
                receiver.end(),
                value -> value == null ? convert(receiver.type()) : typeOf(value, receiver));
    }

    private boolean runPart(CompileAttempt attempt, int from, int to, Function<@Nullable Object, JavaType> typeOfValue)
            throws Thrown {
        CompiledUnit part = new CompileAttempt(request.part(attempt.source.text.substring(from, to)), null).finish();
        if (part == null) {
            return false;
        }
        int start = attempt.typedOffset(from, false);
        int end = attempt.typedOffset(to, true);
        Object value = Objects.requireNonNull(runner).run(part);
        String typed = request.text.original().substring(start, end);
        ran.removeIf(typed::contains);
        ran.add(typed);
        String name = "$part" + request.temporaries.size();
        request.temporaries.add(new ConsoleVariable(name, typeOfValue.apply(value), value));
        return request.text.replace(start, end, " " + name);
    }

    /**
     * Returns the error, extended with a list of any expressions that have already run and may have had side effects.
     * Without the list, the user would take a compile error to mean that nothing has run.
     */
    Refusal withSideEffectsNote(InputError error) {
        List<String> calls = ran.stream()
                .filter(it -> it.contains("(") || it.contains("++") || it.contains("--") || it.contains("="))
                .toList();
        return calls.isEmpty()
                ? error
                : new Refusal(error.getMessage() + "\n  already run, to learn the class of a value: "
                        + String.join(", ", calls));
    }

    private JavaType typeOf(Object value, ProblemCollector.Receiver receiver) {
        return new LiveTypes(request.place.space).narrow(convert(receiver.type()), value.getClass());
    }

    private JavaType convert(@Nullable TypeBinding type) {
        Map<String, String> real = request.nest.realNames();
        return new BindingConverter(name -> real.getOrDefault(name, name)).convert(type);
    }
}
