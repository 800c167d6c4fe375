package io.rtdebug.console.eval.compile;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.eclipse.jdt.internal.compiler.ast.AND_AND_Expression;
import org.eclipse.jdt.internal.compiler.ast.AllocationExpression;
import org.eclipse.jdt.internal.compiler.ast.ArrayReference;
import org.eclipse.jdt.internal.compiler.ast.Assignment;
import org.eclipse.jdt.internal.compiler.ast.BinaryExpression;
import org.eclipse.jdt.internal.compiler.ast.CastExpression;
import org.eclipse.jdt.internal.compiler.ast.CompoundAssignment;
import org.eclipse.jdt.internal.compiler.ast.ConditionalExpression;
import org.eclipse.jdt.internal.compiler.ast.Expression;
import org.eclipse.jdt.internal.compiler.ast.FieldReference;
import org.eclipse.jdt.internal.compiler.ast.ForeachStatement;
import org.eclipse.jdt.internal.compiler.ast.FunctionalExpression;
import org.eclipse.jdt.internal.compiler.ast.IfStatement;
import org.eclipse.jdt.internal.compiler.ast.InstanceOfExpression;
import org.eclipse.jdt.internal.compiler.ast.LambdaExpression;
import org.eclipse.jdt.internal.compiler.ast.Literal;
import org.eclipse.jdt.internal.compiler.ast.LocalDeclaration;
import org.eclipse.jdt.internal.compiler.ast.MessageSend;
import org.eclipse.jdt.internal.compiler.ast.NameReference;
import org.eclipse.jdt.internal.compiler.ast.OR_OR_Expression;
import org.eclipse.jdt.internal.compiler.ast.QualifiedAllocationExpression;
import org.eclipse.jdt.internal.compiler.ast.QualifiedNameReference;
import org.eclipse.jdt.internal.compiler.ast.ReturnStatement;
import org.eclipse.jdt.internal.compiler.ast.SingleNameReference;
import org.eclipse.jdt.internal.compiler.ast.Statement;
import org.eclipse.jdt.internal.compiler.ast.SwitchStatement;
import org.eclipse.jdt.internal.compiler.ast.ThisReference;
import org.eclipse.jdt.internal.compiler.ast.ThrowStatement;
import org.eclipse.jdt.internal.compiler.ast.TypeReference;
import org.eclipse.jdt.internal.compiler.ast.UnaryExpression;
import org.eclipse.jdt.internal.compiler.impl.Constant;
import org.eclipse.jdt.internal.compiler.lookup.FieldBinding;
import org.eclipse.jdt.internal.compiler.lookup.LocalVariableBinding;
import org.eclipse.jdt.internal.compiler.lookup.PolyTypeBinding;
import org.eclipse.jdt.internal.compiler.lookup.TypeBinding;
import org.jspecify.annotations.Nullable;

/** Finds the expressions that Java evaluates before a given subexpression of the input (JLS 15.7). */
final class EvaluationOrder {
    private EvaluationOrder() {}

    /**
     * Returns, in order, the expressions that are evaluated before the subexpression between the source offsets
     * {@code start} and {@code end}, leaving out those whose value cannot change. Returns null unless the subexpression
     * is certain to be evaluated exactly once and each earlier expression can be evaluated on its own.
     */
    static @Nullable List<Expression> before(int start, int end, List<Statement> statements) {
        List<Expression> earlier = new ArrayList<>();
        Statement node = statements.isEmpty() ? null : statements.get(0);
        while (node != null) {
            if (node.sourceStart == start
                    && node instanceof Expression
                    && (node.sourceEnd + 1 == end || node instanceof QualifiedNameReference)) {
                return earlier.stream().allMatch(EvaluationOrder::standsAlone) ? earlier : null;
            }
            List<Expression> operands = operands(node).filter(Objects::nonNull).toList();
            node = null;
            for (int i = 0; node == null && i < operands.size(); i++) {
                Expression operand = operands.get(i);
                if (operand.sourceStart <= start && end <= operand.sourceEnd + 1) {
                    node = operand;
                } else if (!isFixed(operand)) {
                    earlier.add(operand);
                }
            }
        }
        return null;
    }

    // Returns only the operands that are always evaluated, so not the right side of && or the branches of ?:.
    private static Stream<Expression> operands(Statement node) {
        if (node instanceof MessageSend call) {
            return Stream.concat(Stream.of(call.receiver), all(call.arguments));
        } else if (node instanceof QualifiedAllocationExpression creation) {
            return Stream.concat(Stream.of(creation.enclosingInstance), all(creation.arguments));
        } else if (node instanceof AllocationExpression creation) {
            return all(creation.arguments);
        } else if (node instanceof AND_AND_Expression || node instanceof OR_OR_Expression) {
            return Stream.of(((BinaryExpression) node).left);
        } else if (node instanceof BinaryExpression binary) {
            return Stream.of(binary.left, binary.right);
        } else if (node instanceof ArrayReference element) {
            return Stream.of(element.receiver, element.position);
        } else if (node instanceof Assignment assignment) {
            return operands(assignment);
        }
        return Stream.ofNullable(onlyOperand(node));
    }

    private static Stream<Expression> operands(Assignment assignment) {
        Expression target = assignment.lhs;
        // A compound assignment reads its target before it evaluates the right side. A call on the right side could
        // change any target but a local, so the right side may be evaluated early only if the target is a local.
        boolean isLocal = target instanceof SingleNameReference name && name.binding instanceof LocalVariableBinding;
        boolean valueIsNext = isLocal || !(assignment instanceof CompoundAssignment);
        Stream<Expression> ofTarget = target instanceof QualifiedNameReference ? Stream.empty() : operands(target);
        return Stream.concat(ofTarget, valueIsNext ? Stream.of(assignment.expression) : Stream.empty());
    }

    private static @Nullable Expression onlyOperand(Statement node) {
        if (node instanceof LocalDeclaration local) {
            return local.initialization;
        } else if (node instanceof ReturnStatement returned) {
            return returned.expression;
        } else if (node instanceof ThrowStatement thrown) {
            return thrown.exception;
        } else if (node instanceof IfStatement choice) {
            return choice.condition;
        } else if (node instanceof ConditionalExpression choice) {
            return choice.condition;
        } else if (node instanceof SwitchStatement choice) {
            return choice.expression;
        } else if (node instanceof ForeachStatement loop) {
            return loop.collection;
        } else if (node instanceof FieldReference field) {
            return field.receiver;
        } else if (node instanceof CastExpression cast) {
            return cast.expression;
        } else if (node instanceof InstanceOfExpression test) {
            return test.expression;
        }
        return node instanceof UnaryExpression unary ? unary.expression : null;
    }

    private static Stream<Expression> all(Expression @Nullable [] expressions) {
        return expressions == null ? Stream.empty() : Arrays.stream(expressions);
    }

    private static boolean isFixed(Expression operand) {
        if (operand instanceof NameReference name) {
            boolean isLast = !(name instanceof QualifiedNameReference chain) || chain.otherBindings == null;
            if (name.binding instanceof TypeBinding
                    || (isLast && name.binding instanceof FieldBinding field && field.isFinal())) {
                return true;
            }
        }
        return operand instanceof ThisReference
                || operand instanceof TypeReference
                || operand instanceof Literal
                || operand instanceof LambdaExpression
                || (operand.constant != null && operand.constant != Constant.NotAConstant);
    }

    private static boolean standsAlone(Expression operand) {
        TypeBinding type = operand.resolvedType;
        return type != null
                && type.isValidBinding()
                && !type.erasure().isLocalType()
                && !(type instanceof PolyTypeBinding)
                && !(operand instanceof FunctionalExpression);
    }
}
