package io.rtdebug.console.eval.types;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** Reads generic signatures (JVMS 4.7.9.1), of which descriptors are a special case. */
public final class Signatures {
    private final String text;
    private int at;

    private Signatures(String text) {
        this.text = text;
    }

    /**
     * The parsed signature of a method or a class. For a class, {@code parameters} holds the supertypes and
     * {@code result} is void.
     */
    public record Shape(
            List<JavaType.Parameter> variables, List<JavaType> parameters, JavaType result, List<JavaType> thrown) {
        public String displayParameters() {
            return parameters.stream().map(JavaType::display).collect(Collectors.joining(", ", "(", ")"));
        }

        public Stream<JavaType> types() {
            return Stream.of(
                            variables.stream().flatMap(it -> it.bounds().stream()),
                            parameters.stream(),
                            Stream.of(result),
                            thrown.stream())
                    .flatMap(Function.identity());
        }
    }

    /**
     * Returns the type that the generic signature describes. The descriptor is used instead if the signature is missing
     * or malformed, which is possible because the JVM never checks signatures.
     */
    public static JavaType type(@Nullable String signature, String descriptor) {
        return read(signature, descriptor, Signatures::type);
    }

    public static Shape of(MethodNode method) {
        Shape shape = read(method.signature, method.desc, Signatures::method);
        List<JavaType> thrown = shape.thrown().isEmpty()
                ? method.exceptions.stream().<JavaType>map(JavaType::named).toList()
                : shape.thrown();
        return new Shape(shape.variables(), shape.parameters(), shape.result(), thrown);
    }

    public static Shape of(ClassNode type) {
        String plain = Stream.concat(
                        Stream.of(type.superName == null ? "java/lang/Object" : type.superName),
                        type.interfaces.stream())
                .map(name -> "L" + name + ";")
                .collect(Collectors.joining());
        return read(type.signature, plain, Signatures::supertypes);
    }

    private static <T> T read(@Nullable String signature, String descriptor, Function<Signatures, T> rule) {
        try {
            return rule.apply(new Signatures(signature == null ? descriptor : signature));
        } catch (IndexOutOfBoundsException | IllegalArgumentException malformed) {
            return rule.apply(new Signatures(descriptor));
        }
    }

    private Shape supertypes() {
        List<JavaType.Parameter> variables = variables();
        List<JavaType> supertypes = new ArrayList<>();
        while (at < text.length()) {
            supertypes.add(type());
        }
        return new Shape(variables, supertypes, new JavaType.Primitive('V'), List.of());
    }

    private Shape method() {
        List<JavaType.Parameter> variables = variables();
        List<JavaType> parameters = new ArrayList<>();
        at++;
        while (!take(')')) {
            parameters.add(type());
        }
        JavaType result = type();
        List<JavaType> thrown = new ArrayList<>();
        while (take('^')) {
            thrown.add(type());
        }
        return new Shape(variables, parameters, result, thrown);
    }

    private List<JavaType.Parameter> variables() {
        List<JavaType.Parameter> variables = new ArrayList<>();
        for (boolean open = take('<'); open && !take('>'); ) {
            String name = until(":");
            List<JavaType> bounds = new ArrayList<>();
            while (take(':')) {
                if (text.charAt(at) != ':') {
                    bounds.add(type());
                }
            }
            variables.add(new JavaType.Parameter(name, bounds));
        }
        return variables;
    }

    private JavaType type() {
        char tag = text.charAt(at++);
        return switch (tag) {
            case '[' -> new JavaType.ArrayOf(type());
            case '*' -> new JavaType.Wildcard(null, true);
            case '+', '-' -> new JavaType.Wildcard(type(), tag == '+');
            case 'L' -> named("", null);
            case 'T' -> {
                String name = until(";");
                at++;
                yield new JavaType.TypeVariable(name);
            }
            case 'Z', 'B', 'C', 'S', 'I', 'J', 'F', 'D', 'V' -> new JavaType.Primitive(tag);
            default -> throw new IllegalArgumentException(text);
        };
    }

    private JavaType.Named named(String prefix, JavaType.@Nullable Named outer) {
        String name = prefix + until("<.;");
        List<JavaType> arguments = new ArrayList<>();
        for (boolean open = take('<'); open && !take('>'); ) {
            arguments.add(type());
        }
        JavaType.Named named = new JavaType.Named(name, arguments, outer);
        return text.charAt(at++) == '.'
                ? named(name + "$", arguments.isEmpty() && outer == null ? null : named)
                : named;
    }

    private String until(String ends) {
        int start = at;
        while (ends.indexOf(text.charAt(at)) < 0) {
            at++;
        }
        return text.substring(start, at);
    }

    private boolean take(char expected) {
        boolean found = at < text.length() && text.charAt(at) == expected;
        at += found ? 1 : 0;
        return found;
    }
}
