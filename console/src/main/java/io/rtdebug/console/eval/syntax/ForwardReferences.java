package io.rtdebug.console.eval.syntax;

import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lets the types or methods that are declared in one input refer to each other in any order. Without this class they
 * could not, because each declaration is a {@link Unit} that is compiled separately and sees only the units before it.
 */
public final class ForwardReferences {
    private ForwardReferences() {}

    /**
     * Merges each sequence of consecutive type declarations into a single unit, if any type in the sequence refers to a
     * later one.
     */
    public static List<Unit> joinTypes(List<Unit> units) {
        List<Unit> joined = new ArrayList<>();
        for (int first = 0; first < units.size(); ) {
            int end = first + 1;
            while (end < units.size()
                    && units.get(first).kind() == Unit.Kind.TYPE
                    && units.get(end).kind() == Unit.Kind.TYPE) {
                end++;
            }
            List<Unit> run = units.subList(first, end);
            joined.addAll(run.stream().anyMatch(it -> isNamedEarlier(it, run)) ? List.of(join(run)) : run);
            first = end;
        }
        return joined;
    }

    private static Unit join(List<Unit> run) {
        StringBuilder text = new StringBuilder();
        run.forEach(it -> text.append(it.text().substring(text.length())));
        return new Unit(
                Unit.Kind.TYPE,
                text.toString(),
                run.stream().flatMap(it -> it.names().stream()).toList());
    }

    /**
     * Returns a stand-in for the method that {@code unit} declares, with the same signature and a body that only
     * throws. Returns null if {@code unit} is not a method, or if no earlier method in {@code units} refers to it.
     */
    public static @Nullable Unit placeholder(Unit unit, List<Unit> units) {
        if (unit.kind() != Unit.Kind.METHOD || !isNamedEarlier(unit, units)) {
            return null;
        }
        List<Token> tokens = JavaLexer.tokens(unit.text());
        int body = tokens.get(JavaLexer.opening(tokens, tokens.size() - 1)).end();
        return new Unit(
                unit.kind(),
                unit.text().substring(0, body) + "throw new java.lang.IllegalStateException();}",
                unit.names());
    }

    private static boolean isNamedEarlier(Unit unit, List<Unit> units) {
        return units.subList(0, units.indexOf(unit)).stream()
                .filter(it -> it.kind() == unit.kind())
                .flatMap(it -> JavaLexer.tokens(it.text()).stream())
                .anyMatch(it -> unit.names().contains(it.text()));
    }
}
