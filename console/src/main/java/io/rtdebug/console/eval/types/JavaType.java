package io.rtdebug.console.eval.types;

import java.lang.invoke.MethodType;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** A Java type, possibly generic. Classes are identified by internal name, such as {@code java/lang/String}. */
public sealed interface JavaType {
    Named OBJECT = named("java/lang/Object");

    /** A primitive type, or void. */
    record Primitive(char descriptor) implements JavaType {}

    record ArrayOf(JavaType element) implements JavaType {}

    /**
     * A class or interface type.
     *
     * @param outer the enclosing type if it has type arguments, as in {@code Outer<T>.Inner}; otherwise null
     */
    record Named(
            String name, List<JavaType> arguments, @Nullable Named outer) implements JavaType {}

    record TypeVariable(String name) implements JavaType {}

    /**
     * A wildcard type argument.
     *
     * @param bound the type after {@code extends} or {@code super}; null for a bare {@code ?}
     */
    record Wildcard(@Nullable JavaType bound, boolean isUpper) implements JavaType {}

    /** The declaration of a type variable. */
    record Parameter(String name, List<JavaType> bounds) {}

    static Named named(String internalName) {
        return new Named(internalName, List.of(), null);
    }

    /** Returns this type and every type inside it, such as type arguments and array elements. */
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

    /**
     * Returns a copy in which {@code change} has been applied to this type and to every type inside it, innermost
     * first.
     */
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

    /** Returns the default value for this type: a boxed zero or false for a primitive type, and otherwise null. */
    default @Nullable Object defaultValue() {
        if (!(this instanceof Primitive primitive)) {
            return null;
        }
        Class<?> type = MethodType.fromMethodDescriptorString("()" + primitive.descriptor(), null)
                .returnType();
        return java.lang.reflect.Array.get(java.lang.reflect.Array.newInstance(type, 1), 0);
    }

    /** Returns the type as a person would write it, with simple class names. */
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
