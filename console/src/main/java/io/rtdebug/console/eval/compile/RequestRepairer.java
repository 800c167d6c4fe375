package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.scope.Imports;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.syntax.Unit;
import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.eclipse.jdt.core.compiler.IProblem;
import org.eclipse.jdt.internal.compiler.lookup.TypeBinding;
import org.jspecify.annotations.Nullable;

/**
 * Adjusts a compile request after compile errors, in the cases where the console allows more than Java does: for
 * example, using a private member, or a class that has not been imported.
 */
final class RequestRepairer {
    private static final Set<Integer> UNKNOWN_NAMES =
            Set.of(IProblem.UndefinedType, IProblem.UndefinedName, IProblem.UnresolvedVariable);

    private final CompileRequest request;
    private final CompileAttempt attempt;

    RequestRepairer(CompileRequest request, CompileAttempt attempt) {
        this.request = request;
        this.attempt = attempt;
    }

    /** Applies the repairs that fit the failed attempt's errors. Returns false if there is nothing more to try. */
    boolean apply() {
        boolean changed = false;
        for (ProblemCollector.Problem problem : attempt.problems.seen) {
            changed |= repair(problem);
        }
        Map<String, String> real = request.nest.realNames();
        for (TypeBinding owner : attempt.problems.hiddenConstructors) {
            String name = new String(owner.constantPoolName());
            changed |= request.openings.constructors.add(real.getOrDefault(name, name));
        }
        return changed || openMethodReferences() || asSwitchStatement();
    }

    private boolean repair(ProblemCollector.Problem problem) {
        int id = problem.id();
        if (id == IProblem.NotVisibleField || id == IProblem.NotVisibleMethod) {
            return alias(lastWord(problem));
        }
        if (id == IProblem.NotVisibleType && !request.openings.allTypes) {
            request.openings.allTypes = true;
            return true;
        }
        if (UNKNOWN_NAMES.contains(id) && useRealParameterName(problem)) {
            return true;
        }
        // Try an import even if the error starts before the input: ECJ counts the parentheses around a qualified name
        // as part of the name, including the parentheses that the generated code puts around the input.
        if ((UNKNOWN_NAMES.contains(id) || id == IProblem.UndefinedMethod) && addImport(problem)) {
            return true;
        }
        if (UNKNOWN_NAMES.contains(id) && dropAnnotation(problem)) {
            return true;
        }
        if (request.wrapping == Wrapping.VALUE && problem.start() < attempt.source.inputStart) {
            return rewrap(id);
        }
        if (id == IProblem.DuplicateMethod || id == IProblem.DuplicateMethodErasure) {
            return request.unit.kind() == Unit.Kind.METHOD && request.redeclared.add(attempt.declaredMethodKey());
        }
        return false;
    }

    private boolean rewrap(int id) {
        if (id == IProblem.VarLocalInitializedToVoid || id == IProblem.VarLocalInitializedToNull) {
            request.wrapping = id == IProblem.VarLocalInitializedToVoid ? Wrapping.VOID : Wrapping.OBJECT;
        }
        return request.wrapping != Wrapping.VALUE;
    }

    private Stream<Token> tokensOf(ProblemCollector.Problem problem) {
        int start = attempt.typedOffset(problem.start(), false);
        int end = attempt.typedOffset(problem.end(), true);
        return JavaLexer.tokens(request.text.original()).stream().filter(it -> it.start() >= start && it.end() <= end);
    }

    private @Nullable Token lastWord(ProblemCollector.Problem problem) {
        return tokensOf(problem)
                .filter(Token::isIdentifier)
                .reduce((first, second) -> second)
                .orElse(null);
    }

    private boolean alias(@Nullable Token name) {
        if (name == null) {
            return false;
        }
        request.openings.members.add(name.text());
        return request.text.insert(name.end(), OpenedMembers.ALIAS);
    }

    /**
     * Replaces a name such as {@code arg0} with the parameter's real name, and returns whether it did. A parameter is
     * called {@code arg0} until its real name is recovered from the source, and scripts may go on using {@code arg0}
     * after that.
     */
    private boolean useRealParameterName(ProblemCollector.Problem problem) {
        Token word = tokensOf(problem).filter(it -> !it.is("(")).findFirst().orElse(null);
        return word != null
                && request.wrapping.hasEntry()
                && request.place.locals().values().stream()
                        .filter(it -> word.is("arg" + it.parameterIndex()))
                        .anyMatch(it -> request.text.replace(word.start(), word.end(), it.name()));
    }

    private boolean addImport(ProblemCollector.Problem problem) {
        String word = tokensOf(problem)
                .filter(it -> !it.is("("))
                .findFirst()
                .map(Token::text)
                .orElse("");
        boolean isMember = request.text
                .original()
                .substring(0, attempt.typedOffset(problem.start(), false))
                .strip()
                .endsWith(".");
        if (isMember || !Token.isIdentifier(word)) {
            return false;
        }
        Place place = request.place;
        // A name that starts in lower case is more likely to be an out-of-scope variable than an imported field.
        boolean mayBeImported = problem.id() == IProblem.UndefinedMethod || Character.isUpperCase(word.charAt(0));
        String used = mayBeImported && place.source == null && !place.classes.isEmpty()
                ? Imports.usedIn(place, word, problem.id() == IProblem.UndefinedMethod)
                : null;
        String name = used != null ? used : Imports.fallback(word, place.space);
        return name != null && !request.extraImports.contains(name) && request.extraImports.add(name);
    }

    /**
     * Removes an unresolved annotation from the typed text if the frame's source file imports that annotation, and
     * returns whether the text changed. An annotation such as {@code @Nullable} is often on the class path only at
     * compile time.
     */
    private boolean dropAnnotation(ProblemCollector.Problem problem) {
        List<Token> tokens = JavaLexer.tokens(request.text.original());
        int name = tokensOf(problem).findFirst().map(tokens::indexOf).orElse(0);
        if (name < 1
                || !tokens.get(name - 1).is("@")
                || request.place.imports.stream()
                        .noneMatch(it ->
                                Imports.simpleName(it).equals(tokens.get(name).text()))) {
            return false;
        }
        int last = name;
        for (int depth = 0;
                last + 1 < tokens.size()
                        && (depth > 0 || (last == name && tokens.get(last + 1).is("("))); ) {
            last++;
            depth += tokens.get(last).opens() ? 1 : tokens.get(last).closes() ? -1 : 0;
        }
        return request.text.replace(
                tokens.get(name - 1).start(), tokens.get(last).end(), " ");
    }

    // Makes the target of every method reference in the input visible, because the errors do not show which reference
    // needs it. A reference to a method that is not visible gets no error of its own: ECJ reports a mismatch in the
    // call that the reference is passed to.
    private boolean openMethodReferences() {
        List<Token> tokens = JavaLexer.tokens(request.text.original());
        boolean changed = false;
        for (int i = 1; i < tokens.size(); i++) {
            if (tokens.get(i - 1).is("::") && tokens.get(i).is("new")) {
                changed |= !request.openings.allConstructors;
                request.openings.allConstructors = true;
            } else if (tokens.get(i - 1).is("::") && tokens.get(i).isIdentifier()) {
                changed |= alias(tokens.get(i));
            }
        }
        return changed;
    }

    // A switch expression and a switch statement look alike. The text was tried as an expression first, so now try it
    // as a statement.
    private boolean asSwitchStatement() {
        String text = request.text.original().strip();
        if (request.wrapping != Wrapping.VALUE || !text.startsWith("switch") || !text.endsWith("}")) {
            return false;
        }
        request.wrapping = Wrapping.STATEMENT;
        return true;
    }
}
