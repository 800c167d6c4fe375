package io.rtdebug.console.complete;

import io.rtdebug.console.eval.compile.UnitCompiler;
import io.rtdebug.console.eval.compile.Wrapping;
import io.rtdebug.console.eval.scope.Declarations;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.syntax.InputError;
import io.rtdebug.console.eval.syntax.InputParser;
import io.rtdebug.console.eval.syntax.Unit;
import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.eclipse.jdt.internal.compiler.ast.NameReference;
import org.eclipse.jdt.internal.compiler.lookup.Scope;
import org.eclipse.jdt.internal.compiler.lookup.TypeBinding;
import org.jspecify.annotations.Nullable;

/**
 * What the compiler (ECJ) knows at the cursor during tab completion. To find this out, this class appends to the input
 * a call of a method that does not exist, closes all open brackets, and compiles the result. The compiler's report of
 * the unresolved call carries the scope and the receiver's type.
 *
 * @param receiver the type before the dot; null if the name being completed does not follow a dot
 * @param isType whether the text before the dot is the name of a class rather than a value
 */
record CursorContext(Scope scope, @Nullable TypeBinding receiver, boolean isType) {
    private static final String PROBE = "$cursor$";
    private static final List<String> TAILS = List.of("", " : null", ";", ";;", " -> {}", ".x = 0");

    /**
     * Returns the context at the end of the given text, trying several endings to make the text valid Java. Returns
     * null if no ending does.
     *
     * @param before all of the input up to the word being completed
     */
    static @Nullable CursorContext after(String before, Place place) {
        for (String tail : TAILS) {
            for (String ending : List.of("", " {}", " finally {}")) {
                String input = before + PROBE + "()" + tail + closers(before) + ending;
                try {
                    List<Unit> units = InputParser.parse(input);
                    return units.isEmpty() ? null : resolve(units, input, place);
                } catch (InputError notThisEnding) {
                    // The input does not parse with this ending, so try the next ending.
                }
            }
        }
        return null;
    }

    private static String closers(String text) {
        Deque<String> open = new ArrayDeque<>();
        List<Token> tokens = JavaLexer.tokens(text);
        for (int i = 0; i < tokens.size(); i++) {
            Token token = tokens.get(i);
            boolean isArray = i > 0 && tokens.get(i - 1).is("]", "=");
            boolean wantsBody = i > 0 && tokens.get(i - 1).is("if", "while", "for", "switch", "synchronized", "try");
            if (token.opens()) {
                open.push(token.is("{") && !isArray ? ";}" : token.closer() + (wantsBody ? " {}" : ""));
            } else if (token.closes()) {
                open.poll();
            }
        }
        return String.join("", open);
    }

    private static @Nullable CursorContext resolve(List<Unit> units, String input, Place typedAt) {
        Unit last = units.get(units.size() - 1);
        Place place = typedAt;
        // Earlier statements may declare variables that the last one uses, so all are compiled in one method.
        StringBuilder statements = new StringBuilder();
        for (Unit earlier : units.subList(0, units.size() - 1)) {
            if (earlier.kind() == Unit.Kind.IMPORT) {
                Declarations scratch = place.declared.copy();
                earlier.names().forEach(scratch::addImport);
                place = place.with(scratch);
            } else if (earlier.kind() != Unit.Kind.METHOD) {
                statements.append(asStatement(earlier, statements.length()));
            }
        }
        Unit unit = statements.isEmpty() || last.kind() == Unit.Kind.METHOD || last.kind() == Unit.Kind.TYPE
                ? last
                : new Unit(Unit.Kind.STATEMENT, statements + asStatement(last, statements.length()), List.of());
        try {
            new UnitCompiler(place, unit, Wrapping.of(unit), input, null).resolve((call, scope) -> {
                if (PROBE.equals(new String(call.selector))) {
                    boolean isType = call.receiver instanceof NameReference name && name.isTypeReference();
                    throw new Found(new CursorContext(
                            scope, call.receiver.isImplicitThis() ? null : call.actualReceiverType, isType));
                }
            });
            return null;
        } catch (Found found) {
            return found.cursor;
        }
    }

    private static String asStatement(Unit unit, int number) {
        return (unit.kind() == Unit.Kind.EXPRESSION ? "java.lang.Object $unused" + number + " = " : "")
                + unit.text().strip() + ";";
    }

    // Thrown to stop the compilation as soon as the appended call is reported as unresolved, before that compile error
    // can spoil the type inference of the code around the call.
    private static final class Found extends Error {
        private static final long serialVersionUID = 1L;

        private final transient CursorContext cursor;

        Found(CursorContext cursor) {
            super(null, null, false, false);
            this.cursor = cursor;
        }
    }
}
