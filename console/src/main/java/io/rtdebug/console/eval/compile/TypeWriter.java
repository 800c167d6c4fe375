package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import io.rtdebug.console.source.Token;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.InnerClassNode;

/**
 * Writes types as Java source for use in one class of the stub, which is the generated source in which typed Java is
 * compiled. A type that cannot be named in that class is replaced by a supertype.
 */
final class TypeWriter {

    private final Place place;
    private final StubNest nest;
    private final StubNest.Member within;
    private final Set<String> variables;

    /**
     * Creates a writer for source inside the class {@code within}.
     *
     * @param variables the names of the type variables in scope
     */
    TypeWriter(Place place, StubNest nest, StubNest.Member within, Set<String> variables) {
        this.place = place;
        this.nest = nest;
        this.within = within;
        this.variables = variables;
    }

    /** Returns a writer that also has the given type variables in scope. */
    TypeWriter with(List<JavaType.Parameter> declared) {
        Set<String> more = new HashSet<>(variables);
        declared.stream()
                .map(JavaType.Parameter::name)
                .filter(Token::isIdentifier)
                .forEach(more::add);
        return new TypeWriter(place, nest, within, more);
    }

    /** Returns a type parameter list such as {@code <T extends A & B, U>}, or an empty string if there are none. */
    String declare(List<JavaType.Parameter> declared) {
        return join(
                declared.stream()
                        .filter(it -> Token.isIdentifier(it.name()))
                        .map(it -> it.name() + join(it.bounds().stream().map(this::write), " extends ", " & ", "")),
                "<",
                ", ",
                "> ");
    }

    static String join(Stream<String> parts, String prefix, String separator, String suffix) {
        String joined = parts.collect(Collectors.joining(separator));
        return joined.isEmpty() ? "" : prefix + joined + suffix;
    }

    String write(JavaType type) {
        if (type instanceof JavaType.ArrayOf array) {
            return write(array.element()) + "[]";
        }
        if (type instanceof JavaType.Named named) {
            return named(named);
        }
        if (type instanceof JavaType.TypeVariable variable) {
            return variables.contains(variable.name())
                    ? variable.name()
                    : write(place.enclosure.withoutVariables(variable));
        }
        if (type instanceof JavaType.Wildcard wildcard) {
            JavaType bound = wildcard.bound();
            return bound == null ? "?" : (wildcard.isUpper() ? "? extends " : "? super ") + write(bound);
        }
        return type.display();
    }

    private String named(JavaType.Named type) {
        String name = name(type.name());
        ClassHeader header = place.space.header(type.name());
        if (name == null) {
            // Use a supertype instead. For an anonymous class that only implements an interface, use the interface.
            List<JavaType> supertypes = header == null
                    ? List.of(JavaType.OBJECT)
                    : Signatures.of(header.node()).parameters();
            return write(
                    supertypes.get(supertypes.size() == 2 && supertypes.get(0).equals(JavaType.OBJECT) ? 1 : 0));
        }
        StubNest.Member member = nest.member(type.name());
        JavaType.Named outer = type.outer();
        if (outer != null && header != null && !header.isLocal() && name.contains(".")) {
            name = named(outer) + name.substring(name.lastIndexOf('.'));
        }
        if (member != null && !member.borrowed.isEmpty()) {
            boolean inScope = member.borrowed.stream().allMatch(it -> variables.contains(it.name()));
            return inScope ? name + join(member.borrowed.stream().map(JavaType.Parameter::name), "<", ", ", ">") : name;
        }
        return name + join(type.arguments().stream().map(this::write), "<", ", ", ">");
    }

    /** Returns the name of a class as it is written in source here, or null if source cannot name the class here. */
    @Nullable
    String name(String internalName) {
        StubNest.Member member = nest.member(internalName);
        if (member != null && member.parent != null) {
            // Prefer the simple name for a local class. A simple name implicitly keeps the enclosing class's type
            // variables, which the local class's signature omits.
            boolean simple = member.header.isLocal() && within.isWithin(member.parent);
            return simple ? member.simpleName : name(member.parent.header.name()) + "." + member.simpleName;
        }
        ClassHeader header = member != null ? member.header : place.space.header(internalName);
        if (header == null) {
            return null;
        }
        InnerClassNode nesting = internalName.indexOf('$') < 0 || member != null ? null : header.nesting();
        if (nesting != null && !header.isLocal()) {
            String outer = name(nesting.outerName);
            return outer == null || !Token.isIdentifier(nesting.innerName) ? null : outer + "." + nesting.innerName;
        }
        boolean reachable = internalName.contains("/") || place.packageName().isEmpty();
        return reachable && Arrays.stream(internalName.split("/")).allMatch(Token::isIdentifier)
                ? internalName.replace('/', '.')
                : null;
    }
}
