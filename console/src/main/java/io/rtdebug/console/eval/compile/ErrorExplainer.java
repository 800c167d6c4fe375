package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.scope.EnclosingMethods;
import io.rtdebug.console.eval.syntax.InputError;
import io.rtdebug.console.model.Classes;
import io.rtdebug.console.model.Frame;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.eclipse.jdt.core.compiler.IProblem;
import org.objectweb.asm.Opcodes;

/**
 * Turns a compile error into a message for the user. The message points into the text that the user typed, and does not
 * mention the generated source in which that text was compiled.
 */
final class ErrorExplainer {
    static final String NOT_CAPTURED =
            ": it is a local of the enclosing method that was not captured, since the code here does not use it";
    private static final Set<Integer> UNKNOWN_VARIABLES = Set.of(IProblem.UndefinedName, IProblem.UnresolvedVariable);
    private static final Set<Integer> NEEDS_THIS = Set.of(
            IProblem.ThisInStaticContext, IProblem.NonStaticFieldFromStaticInvocation, IProblem.StaticMethodRequested);

    private ErrorExplainer() {}

    static InputError of(CompileRequest request, CompileAttempt attempt, String input) {
        // An error in a lambda's body also causes an error for the call around it, so report the innermost error.
        List<ProblemCollector.Problem> errors = attempt.problems.errors;
        ProblemCollector.Problem problem = errors.stream()
                .filter(outer -> errors.stream().noneMatch(it -> it.start() > outer.start() && it.end() <= outer.end()))
                .filter(it -> it.start() >= attempt.source.inputStart)
                .findFirst()
                .orElse(errors.get(0));
        boolean inInput = problem.start() >= attempt.source.inputStart;
        int start = inInput
                ? attempt.typedOffset(problem.start(), false)
                : request.unit.text().length()
                        - request.unit.text().stripLeading().length();
        int end = inInput
                ? attempt.typedOffset(problem.end(), true)
                : request.unit.text().length();
        String subject = request.unit
                .text()
                .substring(start, Math.max(start, end))
                .split("\\.", -1)[0]
                .strip();
        return new InputError(
                message(
                        problem,
                        subject,
                        request.unit.text().substring(0, start).isBlank(),
                        request),
                input,
                start,
                end);
    }

    private static String message(
            ProblemCollector.Problem problem, String subject, boolean isWhole, CompileRequest request) {
        if (problem.id() == IProblem.TargetTypeNotAFunctionalInterface
                && request.wrapping == Wrapping.VALUE
                && isWhole) {
            return "a lambda or method reference needs a type; assign it, as in Function<String, Integer> f = ...";
        }
        String message = problem.message()
                .replace(OpenedMembers.ALIAS, "")
                .replace(CompiledUnit.ENTRY, "this input")
                .replaceAll("(\\w+\\.)?\\$Hidden\\d+\\$(?=\\w)", "")
                .replaceAll("(\\w+\\.)?\\$Hidden\\d+\\$", "<anonymous>")
                .replaceAll("(\\w+\\.)?\\w*" + Pattern.quote(Classes.SNIPPET_MARK) + "\\d+[.$]", "")
                .replaceAll(" for the type Console\\$| in the type Console\\$|Console\\$\\.", "")
                .replaceAll("(?<=from |type |to )\\d+\\b", "<anonymous>")
                .strip();
        if (problem.id() == IProblem.VoidMethodReturnsValue && request.wrapping == Wrapping.STATEMENT) {
            return "a return statement cannot leave the program's method; the return command does";
        }
        Frame frame = request.place.frame;
        if (frame != null && UNKNOWN_VARIABLES.contains(problem.id())) {
            return message + whyUnknown(subject, request, frame);
        }
        return frame != null && NEEDS_THIS.contains(problem.id()) ? message + whyNoThis(request, frame) : message;
    }

    private static String whyUnknown(String name, CompileRequest request, Frame frame) {
        if (!request.wrapping.hasEntry() && request.place.locals().containsKey(name)) {
            return ": what is declared here outlives the frame, so it cannot use the frame's variables; pass " + name
                    + " as a parameter";
        }
        if (!frame.hasVariableNames()) {
            return ": this method has no variable names, and 'locals' shows its slots; compile it with -g, or name the source that it was compiled from with sources=";
        }
        List<EnclosingMethods.Link> links = request.place.enclosure.links();
        Predicate<EnclosingMethods.Link> declares = link -> link.locals().anyMatch(it -> it.name.equals(name));
        if (links.stream().limit(1).anyMatch(declares)) {
            return ": it is not in scope at this line, or has no value yet";
        }
        return links.stream().anyMatch(declares) ? NOT_CAPTURED : "";
    }

    private static String whyNoThis(CompileRequest request, Frame frame) {
        if (!request.wrapping.hasEntry()) {
            return ": what is declared here outlives the frame, so it is static; pass the object as a parameter";
        }
        if (frame.self() != null) {
            return "";
        }
        if (frame.methodName().equals("<init>")) {
            return ": the object does not exist until super(...) has returned";
        }
        List<EnclosingMethods.Link> links = request.place.enclosure.links();
        boolean hostHasThis = !links.isEmpty()
                && links.get(0).isLambda()
                && links.stream()
                        .filter(it -> !it.isLambda())
                        .limit(1)
                        .anyMatch(it -> (it.method().access & Opcodes.ACC_STATIC) == 0);
        return hostHasThis ? ": 'this' was not captured by this lambda, since its code does not use it" : "";
    }
}
