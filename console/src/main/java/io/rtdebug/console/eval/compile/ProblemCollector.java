package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.syntax.Ecj;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.eclipse.jdt.core.compiler.IProblem;
import org.eclipse.jdt.internal.compiler.CompilationResult;
import org.eclipse.jdt.internal.compiler.DefaultErrorHandlingPolicies;
import org.eclipse.jdt.internal.compiler.ast.AbstractMethodDeclaration;
import org.eclipse.jdt.internal.compiler.ast.ArrayReference;
import org.eclipse.jdt.internal.compiler.ast.Expression;
import org.eclipse.jdt.internal.compiler.ast.FieldDeclaration;
import org.eclipse.jdt.internal.compiler.ast.FieldReference;
import org.eclipse.jdt.internal.compiler.ast.LambdaExpression;
import org.eclipse.jdt.internal.compiler.ast.MessageSend;
import org.eclipse.jdt.internal.compiler.ast.NameReference;
import org.eclipse.jdt.internal.compiler.ast.QualifiedNameReference;
import org.eclipse.jdt.internal.compiler.ast.Statement;
import org.eclipse.jdt.internal.compiler.impl.ReferenceContext;
import org.eclipse.jdt.internal.compiler.lookup.FieldBinding;
import org.eclipse.jdt.internal.compiler.lookup.MethodBinding;
import org.eclipse.jdt.internal.compiler.lookup.ProblemMethodBinding;
import org.eclipse.jdt.internal.compiler.lookup.ProblemReasons;
import org.eclipse.jdt.internal.compiler.lookup.ReferenceBinding;
import org.eclipse.jdt.internal.compiler.lookup.Scope;
import org.eclipse.jdt.internal.compiler.lookup.TypeBinding;
import org.eclipse.jdt.internal.compiler.problem.ProblemReporter;
import org.eclipse.jdt.internal.compiler.problem.ProblemSeverities;
import org.jspecify.annotations.Nullable;

/**
 * Collects the errors that the Eclipse compiler (ECJ) reports in the user's input. The input is compiled inside a stub,
 * which is generated source for the frame's class, and this class ignores errors in the stub itself.
 */
public final class ProblemCollector extends ProblemReporter {
    private static final Set<Integer> REDEFINITIONS = Set.of(
            IProblem.RedefinedLocal,
            IProblem.RedefinedArgument,
            IProblem.LambdaRedeclaresArgument,
            IProblem.LambdaRedeclaresLocal,
            IProblem.PatternVariableRedefined);

    /** One compile error. Its offsets refer to the whole generated source, and {@code end} is exclusive. */
    record Problem(int id, String message, int start, int end) {}

    /**
     * An expression whose declared type lacks the member that the input uses on it.
     *
     * @param mayHaveMore false if the run-time value cannot have more members than the declared type, as with a final
     *     class
     */
    record Receiver(int start, int end, @Nullable TypeBinding type, boolean mayHaveMore) {}

    /** Is notified of each method call that the compiler cannot resolve. */
    public interface Listener {
        void unresolved(MessageSend call, Scope scope);
    }

    final List<Problem> errors = new ArrayList<>();
    /**
     * The same problems as {@code errors}, plus those found while ECJ was trying a lambda against an overload. ECJ does
     * not always report such a problem again.
     */
    final List<Problem> seen = new ArrayList<>();

    final List<Receiver> lacking = new ArrayList<>();
    final List<TypeBinding> hiddenConstructors = new ArrayList<>();
    private final int start;
    private final int inputStart;
    private final int end;
    private final Set<String> givenNames;
    private final @Nullable Listener listener;

    /**
     * Creates a collector for the errors between the offsets {@code start} and {@code end}.
     *
     * @param givenNames the variables that the generated method around the input declares, and that the input is
     *     allowed to declare again
     */
    ProblemCollector(int start, int inputStart, int end, Set<String> givenNames, @Nullable Listener listener) {
        super(DefaultErrorHandlingPolicies.proceedWithAllProblems(), Ecj.options(), Ecj.PROBLEMS);
        this.start = start;
        this.inputStart = inputStart;
        this.end = end;
        this.givenNames = givenNames;
        this.listener = listener;
    }

    @Override
    public void handle(
            int id,
            String[] arguments,
            int elaboration,
            String[] messageArguments,
            int severity,
            int from,
            int to,
            @Nullable ReferenceContext context,
            CompilationResult result) {
        boolean isError = severity != ProblemSeverities.Ignore
                && (severity & ProblemSeverities.Error) != 0
                && (severity & ProblemSeverities.Optional) == 0;
        boolean shadows = REDEFINITIONS.contains(id) && arguments.length > 0 && givenNames.contains(arguments[0]);
        // Ignore the error that an override reduces a method's visibility, because classes declared at the console are
        // stored with their members made public, which would make a valid override look less visible.
        if (!isError || shadows || id == IProblem.MethodReducesVisibility || from < start || from >= end) {
            return;
        }
        // Ignore a bound mismatch in the generated declarations before the input. The type of a variable that is
        // declared there may have had a type variable replaced by its erasure.
        if (id == IProblem.TypeArgumentMismatch && from < inputStart) {
            return;
        }
        Problem problem =
                new Problem(id, problemFactory.getLocalizedMessage(id, elaboration, messageArguments), from, to + 1);
        seen.add(problem);
        if (!policy.ignoreAllErrors()) {
            errors.add(problem);
        }
        super.handle(id, arguments, elaboration, messageArguments, severity, from, to, context, result);
    }

    @Override
    public void invalidMethod(MessageSend call, MethodBinding method, Scope scope) {
        if (listener != null) {
            listener.unresolved(call, scope);
        }
        // If the declared type has the method and only the arguments do not fit, that is an error whatever the value's
        // run-time class is.
        boolean hasIt = hasMethod(call.actualReceiverType, call);
        if (method.problemId() == ProblemReasons.NotFound && !hasIt && !call.receiver.isImplicitThis()) {
            noteLacking(call.receiver);
        }
        super.invalidMethod(call, method, scope);
    }

    @Override
    public void errorNoMethodFor(MessageSend call, TypeBinding arrayOrPrimitive, TypeBinding[] arguments) {
        if (listener != null && referenceContext instanceof LambdaExpression lambda) {
            listener.unresolved(call, lambda.scope);
        } else if (listener != null && referenceContext instanceof AbstractMethodDeclaration method) {
            listener.unresolved(call, method.scope);
        }
        super.errorNoMethodFor(call, arrayOrPrimitive, arguments);
    }

    @Override
    public void invalidField(FieldReference reference, TypeBinding searched) {
        if (reference.binding.problemId() == ProblemReasons.NotFound) {
            noteLacking(reference.receiver);
        }
        super.invalidField(reference, searched);
    }

    @Override
    public void invalidField(QualifiedNameReference reference, FieldBinding field, int index, TypeBinding searched) {
        if (field.problemId() == ProblemReasons.NotFound && index > 0) {
            lacking.add(new Receiver(
                    (int) (reference.sourcePositions[0] >>> 32),
                    (int) reference.sourcePositions[index - 1] + 1,
                    searched,
                    mayHaveSubclasses(searched)));
        }
        if (field.problemId() == ProblemReasons.NotVisible) {
            // Report the field that is not visible. ECJ itself would point at the first name of a chain like a.b.c.
            long position = reference.sourcePositions[index];
            String[] names = {new String(reference.tokens[index]), new String(searched.shortReadableName())};
            handle(
                    IProblem.NotVisibleField,
                    names,
                    names,
                    (int) (position >>> 32),
                    (int) position,
                    referenceContext,
                    referenceContext.compilationResult());
        } else {
            super.invalidField(reference, field, index, searched);
        }
    }

    @Override
    public void invalidTypeForCollection(Expression iterated) {
        noteLacking(iterated);
        super.invalidTypeForCollection(iterated);
    }

    @Override
    public void referenceMustBeArrayTypeAt(TypeBinding type, ArrayReference element) {
        noteLacking(element.receiver);
        super.referenceMustBeArrayTypeAt(type, element);
    }

    @Override
    public void unusedPrivateField(@Nullable FieldDeclaration field) {
        // Does nothing. For a private field that is only incremented, the overridden method would need the field's
        // declaration, but the stub's declarations have been removed from the syntax tree.
    }

    private void noteLacking(Expression receiver) {
        boolean isValue = !receiver.isSuper() && !(receiver instanceof NameReference name && name.isTypeReference());
        lacking.add(new Receiver(
                receiver.sourceStart,
                receiver.sourceEnd + 1,
                receiver.resolvedType,
                isValue && mayHaveSubclasses(receiver.resolvedType)));
    }

    private static boolean hasMethod(@Nullable TypeBinding type, MessageSend call) {
        int count = call.arguments == null ? 0 : call.arguments.length;
        return type instanceof ReferenceBinding owner
                && owner.isValidBinding()
                && (Arrays.stream(owner.getMethods(call.selector)).anyMatch(it -> it.parameters.length == count)
                        || hasMethod(owner.superclass(), call)
                        || Stream.ofNullable(owner.superInterfaces())
                                .flatMap(Arrays::stream)
                                .anyMatch(it -> hasMethod(it, call)));
    }

    private static boolean mayHaveSubclasses(@Nullable TypeBinding type) {
        return type != null && type.erasure() instanceof ReferenceBinding reference && !reference.isFinal();
    }

    @Override
    public void invalidConstructor(Statement statement, MethodBinding constructor) {
        if (constructor instanceof ProblemMethodBinding problem
                && problem.problemId() == ProblemReasons.NotVisible
                && problem.closestMatch != null) {
            hiddenConstructors.add(problem.closestMatch.declaringClass.erasure());
        }
        super.invalidConstructor(statement, constructor);
    }
}
