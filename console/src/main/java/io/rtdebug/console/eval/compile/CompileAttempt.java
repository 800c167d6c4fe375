package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.syntax.EditedText;
import io.rtdebug.console.eval.syntax.Unit;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.model.Variable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.jdt.internal.compiler.ast.AbstractMethodDeclaration;
import org.eclipse.jdt.internal.compiler.ast.LocalDeclaration;
import org.eclipse.jdt.internal.compiler.ast.MethodDeclaration;
import org.eclipse.jdt.internal.compiler.ast.NameReference;
import org.eclipse.jdt.internal.compiler.ast.Statement;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.commons.SimpleRemapper;

/**
 * One run of the Eclipse compiler (ECJ) over a unit, which is one declaration, statement or expression that the user
 * typed. The unit is compiled inside a generated source file, in which a statement or expression becomes the body of a
 * wrapper method.
 */
final class CompileAttempt {
    final UnitSource source;
    final ProblemCollector problems;
    private final CompileRequest request;
    private final EditedText text;
    private final EcjSession session;
    private final List<AbstractMethodDeclaration> methods;

    /** Parses the source and resolves its names and types. {@link #finish} runs the remaining compiler phases. */
    CompileAttempt(CompileRequest request, ProblemCollector.@Nullable Listener listener) {
        this.request = request;
        text = request.text.copy();
        source = new UnitSource(request);
        Set<String> names = new HashSet<>(source.constants.keySet());
        source.given.forEach(it -> names.add(it.name()));
        problems = new ProblemCollector(source.liveStart, source.inputStart, source.liveEnd, names, listener);
        session = new EcjSession(
                source.text,
                problems,
                new ClassEnvironment(request.place.space, request.openings),
                request.nest.innerClasses());
        methods = session.types().stream()
                .filter(type -> type.sourceStart < source.liveStart)
                .flatMap(type -> Stream.ofNullable(type.methods).flatMap(Arrays::stream))
                .filter(method -> method.sourceStart >= source.liveStart && !method.isClinit())
                .toList();
        int inputStart = request.wrapping == Wrapping.IMPORT ? Integer.MAX_VALUE : source.liveStart;
        new StubPruner(request.nest, source.stub, inputStart).prune(session, request.unit.kind() == Unit.Kind.TYPE);
        session.unit.resolve();
    }

    /** Runs flow analysis and generates the class files. Returns null if there are compile errors. */
    @Nullable
    CompiledUnit finish() {
        if (!problems.errors.isEmpty()) {
            return null;
        }
        boolean hasEntry = request.wrapping.hasEntry();
        VariableUses uses = hasEntry ? new VariableUses((MethodDeclaration) methods.get(0)) : null;
        Set<String> used = new HashSet<>();
        if (uses != null) {
            reportInvalidVariableUses(uses);
            source.given.stream()
                    .map(InputVariable::name)
                    .filter(it -> uses.first(it) != null)
                    .forEach(used::add);
            uses.makeLive(name -> source.given.stream().anyMatch(it -> it.name().equals(name) && it.console() != null));
        }
        session.analyseFlow();
        Map<String, byte[]> classes = problems.errors.isEmpty() ? session.generate() : Map.of();
        if (!problems.errors.isEmpty()) {
            return null;
        }
        return new CompiledUnit(
                classes,
                request.nest.realNames(),
                request.nest.home().stubName(),
                hasEntry ? source.given : List.of(),
                used,
                uses == null ? Set.of() : uses.assigned().keySet(),
                hasEntry ? List.of() : source.given,
                types(),
                request.unit.kind() == Unit.Kind.TYPE,
                request.unit.kind() == Unit.Kind.METHOD
                        ? new String(methods.get(0).selector)
                                + new String(methods.get(0).binding.signature())
                        : null);
    }

    private void reportInvalidVariableUses(VariableUses uses) {
        for (InputVariable given : source.given) {
            NameReference use = uses.first(given.name());
            if (use != null
                    && given.console() == null
                    && !request.place.locals().containsKey(given.name())) {
                problems.errors.add(new ProblemCollector.Problem(
                        0,
                        given.name() + " cannot be read" + ErrorExplainer.NOT_CAPTURED
                                + "; qualify the name if you mean the field",
                        use.sourceStart,
                        use.sourceStart + given.name().length()));
            }
        }
        uses.assigned().forEach((name, at) -> {
            Variable local = request.place.locals().get(name);
            String why = local == null ? null : local.whyReadOnly();
            if (why != null) {
                problems.errors.add(new ProblemCollector.Problem(
                        0, "cannot assign " + name + ": " + why, at.sourceStart, at.sourceEnd + 1));
            }
        });
    }

    private List<JavaType> types() {
        if (request.wrapping != Wrapping.VALUE && request.wrapping != Wrapping.VARIABLES) {
            return request.wrapping == Wrapping.OBJECT ? List.of(JavaType.OBJECT) : List.of();
        }
        BindingConverter bindings = new BindingConverter(UnaryOperator.identity());
        return statements().stream()
                .flatMap(it -> it instanceof LocalDeclaration local && !"_".equals(new String(local.name))
                        ? Stream.of(request.nest.withoutBorrowed(bindings.convert(local.binding.type)))
                        : Stream.empty())
                .toList();
    }

    /**
     * Returns the wrapper method's statements, without the generated declarations of the frame's constant locals, which
     * come before the typed code.
     */
    List<Statement> statements() {
        return Stream.ofNullable(methods.get(0).statements)
                .flatMap(Arrays::stream)
                .skip(source.constants.size())
                .toList();
    }

    /**
     * Returns the {@code Declarations.key} (name and parameter types) of the method that the unit declares. This works
     * even if the method clashes with another method.
     */
    String declaredMethodKey() {
        Map<String, String> real = request.nest.realNames();
        Remapper toReal = new SimpleRemapper(Opcodes.ASM9, real);
        return Stream.ofNullable(methods.get(0).arguments)
                .flatMap(Arrays::stream)
                .map(it -> it.type.resolvedType == null
                        ? ""
                        : toReal.mapDesc(
                                new String(it.type.resolvedType.erasure().signature())))
                .collect(Collectors.joining("", new String(methods.get(0).selector) + "(", ")"));
    }

    /** Converts an offset in the generated source to an offset in the text that the user typed. */
    int typedOffset(int offset, boolean isEnd) {
        return text.toOriginal(offset - source.inputStart, isEnd);
    }
}
