package io.rtdebug.console.eval.types;

import java.lang.invoke.MethodType;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** A Java type, with classes by their internal names. */
public sealed interface JavaType {
    Named OBJECT = named("java/lang/Object");

    /** Or void. */
    record Primitive(char descriptor) implements JavaType {}

    record ArrayOf(JavaType element) implements JavaType {}

    /** @param outer set only where the enclosing class has type arguments */
    record Named(
            String name, List<JavaType> arguments, @Nullable Named outer) implements JavaType {}

    record TypeVariable(String name) implements JavaType {}

    /** @param bound null for a bare {@code ?} */
    record Wildcard(@Nullable JavaType bound, boolean isUpper) implements JavaType {}

    /** The declaration of a type variable. */
    record Parameter(String name, List<JavaType> bounds) {}

    static Named named(String internalName) {
        return new Named(internalName, List.of(), null);
    }

    /** This type and every type inside it. */
    default Stream<JavaType> parts() {
        Stream<JavaType> inner = Stream.empty();
        if (this instanceof ArrayOf array) {
            inner = Stream.of(array.element());
        } else if (this instanceof Named named) {
            inner = Stream.concat(named.arguments().stream(), Stream.ofNullable(named.outer()));
        } else if (this instanceof Wildcard wildcard) {
            inner = Stream.ofNullable(wildcard.bound());
        }
        return Stream.concat(Stream.of(this), inner.flatMap(JavaType::parts));
    }

    /** A copy in which each part has been changed, inner ones first. */
    default JavaType map(UnaryOperator<JavaType> change) {
        JavaType copy = this;
        if (this instanceof ArrayOf array) {
            copy = new ArrayOf(array.element().map(change));
        } else if (this instanceof Named named) {
            Named outer = named.outer();
            copy = new Named(
                    named.name(),
                    named.arguments().stream().map(it -> it.map(change)).toList(),
                    outer == null ? null : (Named) outer.map(change));
        } else if (this instanceof Wildcard wildcard) {
            JavaType bound = wildcard.bound();
            copy = bound == null ? this : new Wildcard(bound.map(change), wildcard.isUpper());
        }
        return change.apply(copy);
    }

    default Stream<String> variableNames() {
        return parts().flatMap(
                        part -> part instanceof TypeVariable variable ? Stream.of(variable.name()) : Stream.empty());
    }

    default Stream<String> classNames() {
        return parts().flatMap(part -> part instanceof Named named ? Stream.of(named.name()) : Stream.empty());
    }

    /** What a variable of this type holds before it is assigned. */
    default @Nullable Object defaultValue() {
        if (!(this instanceof Primitive primitive)) {
            return null;
        }
        Class<?> type = MethodType.fromMethodDescriptorString("()" + primitive.descriptor(), null)
                .returnType();
        return java.lang.reflect.Array.get(java.lang.reflect.Array.newInstance(type, 1), 0);
    }

    /** With simple names, as a person would write it. */
    default String display() {
        if (this instanceof Primitive primitive) {
            return Type.getType(String.valueOf(primitive.descriptor())).getClassName();
        }
        if (this instanceof ArrayOf array) {
            return array.element().display() + "[]";
        }
        if (this instanceof Named named) {
            String name = named.name().substring(named.name().lastIndexOf('/') + 1);
            String simple = name.replaceFirst(".*\\$\\d*(?=[^\\d$])", "");
            String arguments =
                    named.arguments().stream().map(JavaType::display).collect(Collectors.joining(", ", "<", ">"));
            return (name.matches(".*\\$\\d+") ? "<anonymous>" : simple)
                    + (named.arguments().isEmpty() ? "" : arguments);
        }
        if (this instanceof Wildcard wildcard) {
            JavaType bound = wildcard.bound();
            return bound == null ? "?" : (wildcard.isUpper() ? "? extends " : "? super ") + bound.display();
        }
        return ((TypeVariable) this).name();
    }
}
