package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.scope.ConsoleVariable;
import io.rtdebug.console.eval.scope.Declarations;
import io.rtdebug.console.eval.scope.Imports;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.syntax.Unit;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import io.rtdebug.console.model.Variable;
import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * The generated source file for one attempt to compile a unit (one declaration, statement or expression that the user
 * typed). It consists of the imports, the stub (the frame's class without method bodies), and the unit, whose code is
 * put in a wrapper method.
 */
final class UnitSource {
    final String text;
    /**
     * The offset at which the unit and its wrapper begin. Only the range from here to {@code liveEnd} is compiled; the
     * rest is the stub.
     */
    final int liveStart;

    final int liveEnd;
    /** The offset at which the unit's own text begins. */
    final int inputStart;

    final List<InputVariable> given;
    /** The Java declarations of the constant locals that the input names, keyed by variable name. */
    final Map<String, String> constants = new LinkedHashMap<>();

    final StubWriter stub;
    private final CompileRequest request;
    private final Place place;
    private final Set<String> words = new HashSet<>();

    UnitSource(CompileRequest request) {
        this.request = request;
        this.place = request.place;
        String input = request.text.text();
        given = given(JavaLexer.tokens(input));
        given.forEach(it -> request.open(it.type()));
        request.nest.addLocalClasses(name -> request.needsAllMembers || words.contains(name));
        Wrapping wrapping = request.wrapping;
        Set<String> replaced = new HashSet<>(request.redeclared);
        String consoleMembers = consoleMembers(replaced);
        String opening = (wrapping.hasEntry() ? entry() : "") + wrapping.before;
        String closing = wrapping.after
                + (wrapping == Wrapping.VARIABLES
                        ? "return new java.lang.Object[] {" + String.join(", ", request.unit.initialised()) + "};"
                        : "")
                + (wrapping.hasEntry() ? "}" : "");
        stub = new StubWriter(
                place,
                request.nest,
                request.openings,
                name -> request.needsAllMembers || words.contains(name),
                replaced);
        StubWriter.Halves halves = stub.write();
        String head = place.packageName().isEmpty()
                ? ""
                : "package " + place.packageName().replace('/', '.') + ";\n";
        String before = wrapping == Wrapping.IMPORT ? head : head + imports() + halves.before() + consoleMembers;
        liveStart = before.length();
        inputStart = liveStart + opening.length();
        liveEnd = inputStart + input.length() + closing.length();
        text = before
                + opening
                + input
                + closing
                + (wrapping == Wrapping.IMPORT ? halves.before() : "")
                + halves.after();
    }

    // Returns the variables to declare for the typed code. Only those that the code names are included, so that a
    // variable which is hard to declare cannot break an input that does not use it.
    private List<InputVariable> given(List<Token> tokens) {
        Map<String, InputVariable> found = new LinkedHashMap<>();
        for (int i = 0; i < tokens.size(); i++) {
            String name = tokens.get(i).text();
            if (tokens.get(i).isIdentifier()) {
                words.add(name);
                boolean isMember = (i > 0 && tokens.get(i - 1).is(".", "::"))
                        || (i + 1 < tokens.size() && tokens.get(i + 1).is("("));
                boolean isNew = !isMember && !found.containsKey(name) && !constants.containsKey(name);
                String constant = isNew && request.wrapping.hasEntry() ? request.localTypes.constant(name) : null;
                InputVariable variable = isNew && constant == null ? variable(name) : null;
                if (constant != null) {
                    constants.put(name, constant);
                } else if (variable != null) {
                    found.put(name, variable);
                }
            }
        }
        return List.copyOf(found.values());
    }

    private @Nullable InputVariable variable(String name) {
        // A method or type declared at the console outlives the frame, so it cannot use the frame's variables.
        Variable local = request.wrapping.hasEntry() ? place.locals().get(name) : null;
        if (local != null) {
            return new InputVariable(name, request.localTypes.of(local), null);
        }
        ConsoleVariable blank = request.wrapping.hasEntry() ? request.localTypes.blank(name) : null;
        if (blank != null) {
            return new InputVariable(name, blank.type(), blank);
        }
        ConsoleVariable console = request.temporaries.stream()
                .filter(it -> it.name().equals(name))
                .findFirst()
                .orElse(place.declared.variable(name));
        if (console == null) {
            // If the frame's lambda or class did not capture a local of an enclosing method, that local cannot be read.
            // Declare it anyway, to hide a field of the same name, or the field's value would be mistaken for the
            // local's.
            LocalVariableNode outer = request.wrapping.hasEntry() ? place.uncaptured(name) : null;
            return outer != null && place.isVisible(name, false)
                    ? new InputVariable(name, Signatures.type(outer.signature, outer.desc), null)
                    : null;
        }
        Optional.ofNullable(console.value()).ifPresent(value -> place.space.alsoSee(value.getClass()));
        return new InputVariable(name, console.typeAt(request.wrapping.hasEntry() ? place.enclosure : null), console);
    }

    private String imports() {
        boolean declaresType = request.unit.kind() == Unit.Kind.TYPE;
        return Stream.concat(place.imports.stream(), request.extraImports.stream())
                .filter(it -> it.endsWith("*")
                        || words.contains(Imports.simpleName(it).replace(OpenedMembers.ALIAS, "")))
                .filter(it -> !declaresType || !request.unit.names().contains(Imports.simpleName(it)))
                .map(it -> "import " + it + ";\n")
                .collect(Collectors.joining());
    }

    private String consoleMembers(Set<String> replaced) {
        TypeWriter types = new TypeWriter(place, request.nest, request.nest.home(), Set.of());
        StringBuilder out = new StringBuilder();
        for (Declarations.ConsoleMethod method : place.declared.methods()) {
            MethodNode header = method.header();
            if (words.contains(header.name) && replaced.add(Declarations.key(header.name, header.desc))) {
                Signatures.of(header).types().forEach(request::open);
                out.append(StubWriter.consoleMethod(header, types));
            }
        }
        for (InputVariable variable : request.wrapping.hasEntry() ? List.<InputVariable>of() : given) {
            replaced.add(variable.name());
            out.append("public static ")
                    .append(types.write(variable.type()))
                    .append(' ')
                    .append(variable.name())
                    .append(";\n");
        }
        return out.toString();
    }

    private String entry() {
        Set<String> ofClasses = place.hasThis() ? request.nest.home().typeVariables() : Set.of();
        Set<String> borrowed = place.hasThis() ? borrowedTypeVariables(request.nest.home()) : Set.of();
        List<JavaType.Parameter> variables = place.enclosure.typeVariables().values().stream()
                .filter(it -> !ofClasses.contains(it.name())
                        || (place.enclosure.isMethodVariable(it.name()) && !borrowed.contains(it.name())))
                .toList();
        variables.forEach(it -> it.bounds().forEach(request::open));
        TypeWriter types = new TypeWriter(place, request.nest, request.nest.home(), ofClasses).with(variables);
        String parameters = given.stream()
                .map(it -> types.write(it.type()) + " " + it.name())
                .collect(Collectors.joining(", "));
        return "private " + (place.hasThis() ? "" : "static ") + types.declare(variables) + result(types) + " "
                + CompiledUnit.ENTRY + "(" + parameters + ") throws java.lang.Throwable {\n"
                + String.join("", constants.values());
    }

    private String result(TypeWriter types) {
        if (request.wrapping != Wrapping.RETURN) {
            return request.wrapping.result;
        }
        JavaType type = place.returnType();
        request.open(type);
        return types.write(type);
    }

    private static Set<String> borrowedTypeVariables(StubNest.Member home) {
        return Stream.iterate(home, Objects::nonNull, it -> it.parent)
                .flatMap(it -> it.borrowed.stream())
                .map(JavaType.Parameter::name)
                .collect(Collectors.toSet());
    }
}
