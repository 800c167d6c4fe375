package io.rtdebug.console.eval.syntax;

import org.eclipse.jdt.internal.compiler.CompilationResult;
import org.eclipse.jdt.internal.compiler.DefaultErrorHandlingPolicies;
import org.eclipse.jdt.internal.compiler.ast.CompilationUnitDeclaration;
import org.eclipse.jdt.internal.compiler.env.ICompilationUnit;
import org.eclipse.jdt.internal.compiler.impl.CompilerOptions;
import org.eclipse.jdt.internal.compiler.parser.Parser;
import org.eclipse.jdt.internal.compiler.parser.TerminalToken;
import org.eclipse.jdt.internal.compiler.problem.ProblemReporter;
import org.jspecify.annotations.Nullable;

/** The parser of the Eclipse compiler (ECJ), changed to stop at the first syntax error instead of recovering. */
public final class StrictParser extends Parser {
    private int errorAt = -1;

    private StrictParser(ProblemReporter reporter) {
        super(reporter, false);
        reportSyntaxErrorIsRequired = false;
    }

    /**
     * The result of parsing.
     *
     * @param unit the syntax tree; null if there was a syntax error
     * @param errorAt the offset of the first token that no valid program could have there; -1 if there was no error
     */
    public record Outcome(@Nullable CompilationUnitDeclaration unit, int errorAt) {}

    public static Outcome parse(String source) {
        CompilerOptions options = Ecj.options();
        StrictParser parser = new StrictParser(
                new ProblemReporter(DefaultErrorHandlingPolicies.proceedWithAllProblems(), options, Ecj.PROBLEMS));
        ICompilationUnit text = Ecj.unit(source);
        CompilationUnitDeclaration unit =
                parser.parse(text, new CompilationResult(text, 0, 1, options.maxProblemsPerUnit));
        return new Outcome(parser.errorAt < 0 ? unit : null, parser.errorAt);
    }

    @Override
    protected int resumeOnSyntaxError() {
        if (errorAt < 0) {
            errorAt = currentToken == TerminalToken.TokenNameEOF ? scanner.source.length : scanner.startPosition;
        }
        return HALT;
    }
}
