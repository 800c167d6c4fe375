package io.rtdebug.console.eval.syntax;

import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.SourceOutline;
import io.rtdebug.console.source.Token;
import java.util.Arrays;
import java.util.List;
import org.eclipse.jdt.internal.compiler.ast.AbstractMethodDeclaration;
import org.eclipse.jdt.internal.compiler.ast.Assignment;
import org.eclipse.jdt.internal.compiler.ast.CompilationUnitDeclaration;
import org.eclipse.jdt.internal.compiler.ast.EmptyStatement;
import org.eclipse.jdt.internal.compiler.ast.Expression;
import org.eclipse.jdt.internal.compiler.ast.LocalDeclaration;
import org.eclipse.jdt.internal.compiler.ast.MethodDeclaration;
import org.eclipse.jdt.internal.compiler.ast.PostfixExpression;
import org.eclipse.jdt.internal.compiler.ast.SingleNameReference;
import org.eclipse.jdt.internal.compiler.ast.Statement;
import org.eclipse.jdt.internal.compiler.ast.TypeDeclaration;
import org.jspecify.annotations.Nullable;

/**
 * Parses some text as one unit (a declaration, statement or expression), by trying it inside each of several wrapper
 * classes. The caller must have checked that the text's brackets balance, so that the text cannot close a wrapper's
 * bracket.
 */
final class UnitParser {
    static final String IN_EXPRESSION = "class W{Object o=(";
    static final String IN_METHOD = "class W{void m(){";
    static final String IN_CLASS = "class W{";

    private UnitParser() {}

    /**
     * Returns the unit, or null if the text is not exactly one unit.
     *
     * @param mayLackSemicolon whether the text is the end of the input, where the final semicolon is optional
     */
    static @Nullable Unit parse(String typed, boolean mayLackSemicolon) {
        String text = withoutAccessModifiers(typed);
        List<Token> tokens = JavaLexer.tokens(text);
        if (tokens.isEmpty()) {
            return null;
        }
        Token last = tokens.get(tokens.size() - 1);
        String bare = text.substring(0, last.is(";") ? last.start() : last.end());
        String ended = last.is(";") || (mayLackSemicolon && !wantsBody(tokens)) ? bare + ";" : bare;
        if (tokens.get(0).is("import")) {
            boolean valid = ended.endsWith(";")
                    && ended.indexOf(';') == bare.length()
                    && StrictParser.parse(ended).unit() != null;
            return valid ? new Unit(Unit.Kind.IMPORT, bare, new SourceOutline(ended).imports()) : null;
        }
        // Try a declaration before an expression, since "List<String> names" also parses as two comparisons.
        Unit block = bare.endsWith("}") ? statement(bare) : null;
        Unit statement = block != null ? block : statement(ended);
        if (statement != null && statement.kind() != Unit.Kind.STATEMENT) {
            return statement;
        }
        Unit expression = ended.endsWith(";") ? expression(bare) : null;
        return expression != null ? expression : statement != null ? statement : member(bare);
    }

    // Returns whether the text still needs a body, as "if (done)" does. The caller must not add a semicolon to such a
    // text, because the semicolon would become an empty body.
    private static boolean wantsBody(List<Token> tokens) {
        int last = tokens.size() - 1;
        int open = tokens.get(last).is(")") ? JavaLexer.opening(tokens, last) : -1;
        return tokens.get(last).is("else", ":")
                || (open > 0 && tokens.get(open - 1).is("if", "for"))
                || (open > 0
                        && tokens.get(open - 1).is("while")
                        && !tokens.get(0).is("do"));
    }

    // Replaces leading access modifiers and "static" with spaces, since everything that is declared at the console is
    // static and accessible from anywhere.
    private static String withoutAccessModifiers(String text) {
        StringBuilder blanked = new StringBuilder(text);
        List<Token> tokens = JavaLexer.tokens(text);
        int depth = 0;
        for (int i = 0; i < tokens.size(); i++) {
            Token token = tokens.get(i);
            boolean inAnnotation = depth > 0
                    || token.is("@")
                    || (i > 0 && (token.is(".", "(") || tokens.get(i - 1).is("@", ".")));
            if (inAnnotation) {
                depth += token.opens() ? 1 : token.closes() ? -1 : 0;
            } else if (token.is("public", "protected", "private", "static")) {
                blanked.replace(
                        token.start(), token.end(), " ".repeat(token.text().length()));
            } else if (!token.is("final", "abstract", "synchronized", "sealed", "non", "-", "strictfp")) {
                break;
            }
        }
        return blanked.toString();
    }

    private static @Nullable Unit expression(String text) {
        CompilationUnitDeclaration unit =
                StrictParser.parse(IN_EXPRESSION + text + ");}").unit();
        if (unit == null) {
            return null;
        }
        Expression expression = unit.types[0].fields[0].initialization;
        boolean assigns = expression instanceof Assignment && !(expression instanceof PostfixExpression);
        Expression subject = assigns ? ((Assignment) expression).lhs : expression;
        List<String> names = subject instanceof SingleNameReference name ? List.of(new String(name.token)) : List.of();
        return new Unit(Unit.Kind.EXPRESSION, text, names);
    }

    private static @Nullable Unit statement(String text) {
        CompilationUnitDeclaration unit =
                StrictParser.parse(IN_METHOD + text + "}}").unit();
        if (unit == null) {
            return null;
        }
        Statement[] parsed = unit.types[0].methods[unit.types[0].methods.length - 1].statements;
        List<Statement> statements = Arrays.stream(parsed == null ? new Statement[0] : parsed)
                .filter(it -> !(it instanceof EmptyStatement))
                .toList();
        if (statements.size() == 1 && statements.get(0) instanceof TypeDeclaration type) {
            return new Unit(Unit.Kind.TYPE, text, List.of(new String(type.name)));
        }
        if (statements.isEmpty() || !statements.stream().allMatch(LocalDeclaration.class::isInstance)) {
            return statements.size() > 1 ? null : new Unit(Unit.Kind.STATEMENT, text, List.of());
        }
        List<LocalDeclaration> locals = statements.stream()
                .map(LocalDeclaration.class::cast)
                .filter(it -> !"_".equals(new String(it.name)))
                .toList();
        return new Unit(
                Unit.Kind.VARIABLES,
                text,
                locals.stream().map(it -> new String(it.name)).toList(),
                locals.stream()
                        .filter(it -> it.initialization != null)
                        .map(it -> new String(it.name))
                        .toList());
    }

    private static @Nullable Unit member(String text) {
        CompilationUnitDeclaration unit =
                StrictParser.parse(IN_CLASS + text + "}").unit();
        if (unit == null || !text.endsWith("}")) {
            return null;
        }
        TypeDeclaration wrapper = unit.types[0];
        List<AbstractMethodDeclaration> methods = Arrays.stream(wrapper.methods)
                .filter(it -> it instanceof MethodDeclaration method && method.returnType != null)
                .toList();
        int types = wrapper.memberTypes == null ? 0 : wrapper.memberTypes.length;
        if (wrapper.fields != null || methods.size() + types != 1) {
            return null;
        }
        return types == 1
                ? new Unit(Unit.Kind.TYPE, text, List.of(new String(wrapper.memberTypes[0].name)))
                : new Unit(Unit.Kind.METHOD, text, List.of(new String(methods.get(0).selector)));
    }
}
