package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.syntax.Ecj;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import io.rtdebug.console.model.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.eclipse.jdt.internal.compiler.ASTVisitor;
import org.eclipse.jdt.internal.compiler.ast.Argument;
import org.eclipse.jdt.internal.compiler.ast.Block;
import org.eclipse.jdt.internal.compiler.ast.ConstructorDeclaration;
import org.eclipse.jdt.internal.compiler.ast.LambdaExpression;
import org.eclipse.jdt.internal.compiler.ast.LocalDeclaration;
import org.eclipse.jdt.internal.compiler.ast.MethodDeclaration;
import org.eclipse.jdt.internal.compiler.lookup.BlockScope;
import org.eclipse.jdt.internal.compiler.lookup.ClassScope;
import org.eclipse.jdt.internal.compiler.lookup.LocalVariableBinding;
import org.jspecify.annotations.Nullable;

/** The declared types of the variables in scope at a line, found by resolving the real source around it. */
final class SourceTypes extends ASTVisitor {
    private final Place place;
    private final int lineStart;
    private final int lineEnd;
    private final List<LocalVariableBinding> inScope = new ArrayList<>();

    SourceTypes(Place place, String source, int line) {
        this.place = place;
        lineStart = source.lines()
                .limit(Math.max(line - 1, 0))
                .mapToInt(it -> it.length() + 1)
                .sum();
        lineEnd = (source + "\n").indexOf('\n', Math.min(lineStart, source.length()));
        try {
            Problems deaf = new Problems(Ecj.options(), 0, 0, Set.of(), null);
            EcjSession session = new EcjSession(source, deaf, new ClassEnvironment(place.space, new Openings()));
            session.types().stream()
                    .flatMap(type -> Stream.ofNullable(type.methods).flatMap(Arrays::stream))
                    .filter(method -> !holdsLine(method.declarationSourceStart, method.declarationSourceEnd))
                    .forEach(method -> method.statements = null);
            session.unit.scope.faultInTypes();
            session.unit.resolve();
            session.unit.traverse(this, session.unit.scope, false);
        } catch (RuntimeException sourceDoesNotFit) {
            // It has been edited, or needs a generator; the other ways to a type remain.
            inScope.clear();
        }
    }

    private boolean holdsLine(int start, int end) {
        return start <= lineEnd && end >= lineStart;
    }

    @Override
    public boolean visit(MethodDeclaration method, ClassScope scope) {
        return holdsLine(method.declarationSourceStart, method.declarationSourceEnd);
    }

    @Override
    public boolean visit(ConstructorDeclaration method, ClassScope scope) {
        return holdsLine(method.declarationSourceStart, method.declarationSourceEnd);
    }

    @Override
    public boolean visit(LambdaExpression lambda, BlockScope scope) {
        return holdsLine(lambda.sourceStart, lambda.sourceEnd);
    }

    @Override
    public boolean visit(Block block, BlockScope scope) {
        return holdsLine(block.sourceStart, block.sourceEnd);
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

    /** Null if the source has no such variable, or several that could be meant. */
    @Nullable
    JavaType of(Variable variable) {
        Bindings bindings = new Bindings(this::realName);
        JavaType erased = Signatures.type(null, variable.descriptor());
        List<JavaType> types = inScope.stream()
                .filter(it -> variable.name().equals(new String(it.name))
                        && bindings.convert(it.type.erasure()).equals(erased))
                .map(it -> bindings.convert(it.type))
                .distinct()
                .toList();
        return types.size() == 1 && types.get(0).classNames().allMatch(it -> place.space.header(it) != null)
                ? types.get(0)
                : null;
    }

    // ECJ numbers local classes otherwise than javac, so they are matched by simple name.
    private String realName(String name) {
        String simple = name.replaceFirst(".*\\$\\d+(?=[^\\d$])", "");
        return place.classes.stream()
                .flatMap(around -> around.node().innerClasses.stream())
                .filter(it -> it.outerName == null && simple.equals(it.innerName))
                .flatMap(it -> Stream.ofNullable(place.space.header(it.name)))
                .filter(place.enclosure::declares)
                .map(ClassHeader::name)
                .findFirst()
                .orElse(name);
    }
}
