package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.render.Escapes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.eclipse.jdt.internal.compiler.ASTVisitor;
import org.eclipse.jdt.internal.compiler.ast.AbstractMethodDeclaration;
import org.eclipse.jdt.internal.compiler.ast.Argument;
import org.eclipse.jdt.internal.compiler.ast.Block;
import org.eclipse.jdt.internal.compiler.ast.ConstructorDeclaration;
import org.eclipse.jdt.internal.compiler.ast.ForStatement;
import org.eclipse.jdt.internal.compiler.ast.LambdaExpression;
import org.eclipse.jdt.internal.compiler.ast.LocalDeclaration;
import org.eclipse.jdt.internal.compiler.ast.MethodDeclaration;
import org.eclipse.jdt.internal.compiler.ast.Statement;
import org.eclipse.jdt.internal.compiler.ast.SwitchExpression;
import org.eclipse.jdt.internal.compiler.ast.SwitchStatement;
import org.eclipse.jdt.internal.compiler.impl.Constant;
import org.eclipse.jdt.internal.compiler.lookup.BlockScope;
import org.eclipse.jdt.internal.compiler.lookup.ClassScope;
import org.eclipse.jdt.internal.compiler.lookup.LocalVariableBinding;
import org.eclipse.jdt.internal.compiler.lookup.TypeIds;
import org.jspecify.annotations.Nullable;

/** Has the compiler resolve the program's real source around a line, to find the local variables declared there. */
final class SourceResolver extends ASTVisitor {
    private final Place place;
    private final int lineStart;
    private final int lineEnd;
    private final List<LocalVariableBinding> inScope = new ArrayList<>();

    /** The locals of the innermost method that are declared above the given line, in blocks that contain that line. */
    private final Set<LocalVariableBinding> earlier = new HashSet<>();

    SourceResolver(Place place, String source, int line) {
        this.place = place;
        lineStart = source.lines()
                .limit(Math.max(line - 1, 0))
                .mapToInt(it -> it.length() + 1)
                .sum();
        lineEnd = (source + "\n").indexOf('\n', Math.min(lineStart, source.length()));
        try {
            ProblemCollector deaf = new ProblemCollector(0, 0, 0, Set.of(), null);
            EcjSession session =
                    new EcjSession(source, deaf, new ClassEnvironment(place.space, new OpenedMembers()), Set.of());
            session.types().stream()
                    .flatMap(type -> Stream.ofNullable(type.methods).flatMap(Arrays::stream))
                    .filter(method -> !overlapsLine(method.declarationSourceStart, method.declarationSourceEnd))
                    .forEach(method -> method.statements = null);
            session.unit.scope.faultInTypes();
            session.unit.resolve();
            session.unit.traverse(this, session.unit.scope, false);
        } catch (RuntimeException sourceDoesNotFit) {
            // The source has been edited, or needs a code generator. Callers have other ways to find a type.
            inScope.clear();
        }
    }

    private boolean overlapsLine(int start, int end) {
        return start <= lineEnd && end >= lineStart;
    }

    @Override
    public boolean visit(MethodDeclaration method, ClassScope scope) {
        return enters(method);
    }

    @Override
    public boolean visit(ConstructorDeclaration method, ClassScope scope) {
        return enters(method);
    }

    @Override
    public boolean visit(LambdaExpression lambda, BlockScope scope) {
        return overlapsLine(lambda.sourceStart, lambda.sourceEnd);
    }

    @Override
    public boolean visit(Block block, BlockScope scope) {
        return enters(block.sourceStart, block.sourceEnd, block.statements);
    }

    @Override
    public boolean visit(SwitchStatement choice, BlockScope scope) {
        return enters(choice.sourceStart, choice.sourceEnd, choice.statements);
    }

    @Override
    public boolean visit(SwitchExpression choice, BlockScope scope) {
        return enters(choice.sourceStart, choice.sourceEnd, choice.statements);
    }

    @Override
    public boolean visit(ForStatement loop, BlockScope scope) {
        return enters(loop.sourceStart, loop.sourceEnd, loop.initializations);
    }

    private boolean enters(AbstractMethodDeclaration method) {
        if (overlapsLine(method.declarationSourceStart, method.declarationSourceEnd)) {
            earlier.clear();
        }
        return enters(method.declarationSourceStart, method.declarationSourceEnd, method.statements);
    }

    private boolean enters(int start, int end, Statement @Nullable [] statements) {
        if (!overlapsLine(start, end)) {
            return false;
        }
        for (Statement statement : statements == null ? new Statement[0] : statements) {
            if (statement instanceof LocalDeclaration local
                    && local.binding != null
                    && local.declarationSourceStart < lineStart) {
                earlier.add(local.binding);
            }
        }
        return true;
    }

    @Override
    public boolean visit(Argument argument, BlockScope scope) {
        return note(argument);
    }

    @Override
    public boolean visit(LocalDeclaration local, BlockScope scope) {
        return note(local);
    }

    private boolean note(LocalDeclaration local) {
        if (local.binding != null && local.binding.type != null && local.sourceStart <= lineEnd) {
            inScope.add(local.binding);
        }
        return true;
    }

    List<SourceTypes.Local> locals() {
        BindingConverter bindings = new BindingConverter(this::realName);
        return inScope.stream()
                .map(it -> new SourceTypes.Local(
                        new String(it.name),
                        bindings.convert(it.type),
                        bindings.convert(it.type.erasure()),
                        constant(it),
                        earlier.contains(it)))
                .filter(it -> it.type().classNames().allMatch(name -> place.space.header(name) != null))
                .toList();
    }

    private static @Nullable String constant(LocalVariableBinding local) {
        Constant value = local.constant();
        if (value == null || value == Constant.NotAConstant) {
            return null;
        }
        String literal =
                switch (local.type.id) {
                    case TypeIds.T_JavaLangString -> Escapes.literal(value.stringValue(), '"');
                    case TypeIds.T_boolean -> value.stringValue();
                    case TypeIds.T_float, TypeIds.T_double -> floating(value.doubleValue());
                    default -> value.longValue() + "L";
                };
        String type = new String(local.type.readableName());
        return "final " + type + " " + new String(local.name) + " = (" + type + ") (" + literal + ");";
    }

    private static String floating(double value) {
        return Double.isFinite(value)
                ? Double.toHexString(value)
                : (Double.isNaN(value) ? 0 : Math.signum(value)) + " / 0.0";
    }

    // ECJ numbers local classes differently from javac, so the real class is found by its simple name.
    private String realName(String name) {
        String simple = name.replaceFirst(".*\\$\\d+(?=[^\\d$])", "");
        ClassHeader local = place.localClass(simple);
        return local == null || simple.equals(name) ? name : local.name();
    }
}
