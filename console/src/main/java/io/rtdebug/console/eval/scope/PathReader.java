package io.rtdebug.console.eval.scope;

import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Variable;
import io.rtdebug.console.reload.EditedClass;
import io.rtdebug.console.reload.Edits;
import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldNode;

/**
 * Reads the value of a path such as {@code order.lines[0].tags.get("x")} without running the program's code or
 * initialising a class.
 */
public final class PathReader {
    private PathReader() {}

    /** Returns the value of the path. Returns null if the text is not such a path, or if its value is null. */
    public static @Nullable Object at(String path, Place place) {
        List<Token> tokens = JavaLexer.tokens(path);
        Object value = tokens.isEmpty() ? null : valueOfName(tokens.get(0), place);
        int next = 1;
        if (value == null
                && has(tokens, 1, ".")
                && tokens.size() > 2
                && !place.isVisible(tokens.get(0).text(), false)) {
            Class<?> owner = namedClass(tokens.get(0).text(), place);
            value = owner == null ? null : field(null, owner, tokens.get(2).text());
            next = 3;
        }
        while (value != null && next < tokens.size()) {
            if (has(tokens, next, ".", "get", "(") && has(tokens, next + 4, ")")) {
                value = PlainContainers.element(value, operand(tokens.get(next + 3), place));
                next += 5;
            } else if (has(tokens, next, ".") && next + 1 < tokens.size()) {
                String name = tokens.get(next + 1).text();
                value = isAmbiguous(value.getClass(), name) ? null : field(value, value.getClass(), name);
                next += 2;
            } else if (has(tokens, next, "[") && has(tokens, next + 2, "]")) {
                value = value instanceof Object[] array
                        ? PlainContainers.element(Arrays.asList(array), operand(tokens.get(next + 1), place))
                        : null;
                next += 3;
            } else {
                return null;
            }
        }
        return value;
    }

    private static boolean has(List<Token> tokens, int at, String... texts) {
        return at + texts.length <= tokens.size()
                && IntStream.range(0, texts.length)
                        .allMatch(i -> tokens.get(at + i).is(texts[i]));
    }

    private static @Nullable Object operand(Token token, Place place) {
        String text = token.text();
        if (token.kind() == Token.Kind.STRING) {
            return token.closed() && !text.contains("\\") ? text.substring(1, text.length() - 1) : null;
        }
        return text.matches("0|[1-9]\\d{0,8}") ? Integer.valueOf(text) : valueOfName(token, place);
    }

    // Returns whether the class and its superclasses have more than one field of this name. Which of them is meant then
    // depends on the expression's declared type, which is not known here.
    private static boolean isAmbiguous(Class<?> type, String name) {
        return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
                        .flatMap(it -> PrivateAccess.fields(it).stream())
                        .filter(it -> it.getName().equals(name))
                        .count()
                > 1;
    }

    private static @Nullable Class<?> namedClass(String simpleName, Place place) {
        Stream<String> nested = place.classes.stream().map(it -> it.name() + "$" + simpleName);
        Stream<String> imported =
                place.imports.stream().filter(it -> Imports.simpleName(it).equals(simpleName));
        Stream<String> inPackage =
                Stream.of(place.packageName().isEmpty() ? simpleName : place.packageName() + "/" + simpleName);
        Stream<String> onDemand =
                place.imports.stream().filter(it -> it.endsWith("*")).map(it -> it.replace("*", simpleName));
        ClassHeader header = Stream.of(nested, imported, inPackage, onDemand)
                .flatMap(Function.identity())
                .flatMap(it -> Stream.ofNullable(place.space.byQualifiedName(it)))
                .findFirst()
                .orElse(null);
        try {
            return header == null ? null : place.space.load(header.name());
        } catch (ClassNotFoundException | LinkageError missing) {
            return null;
        }
    }

    private static @Nullable Object valueOfName(Token name, Place place) {
        Variable self = place.frame == null ? null : place.frame.self();
        Variable local = name.is("this") ? self : place.locals().get(name.text());
        if (local != null) {
            return local.isAvailable() ? local.value() : null;
        }
        ConsoleVariable console = place.declared.variable(name.text());
        if (console != null || place.frame == null) {
            return console == null ? null : console.value();
        }
        Object instance = self != null && self.isAvailable() ? self.value() : null;
        for (Class<?> around = place.frame.declaringClass(); around != null; around = enclosing(around)) {
            Object value = field(instance, around, name.text());
            if (value != null) {
                return value;
            }
            ClassHeader header = place.space.header(Type.getInternalName(around));
            FieldNode outer = header == null ? null : Captures.outerField(header);
            instance = outer == null ? null : field(instance, around, outer.name);
        }
        return null;
    }

    private static @Nullable Class<?> enclosing(Class<?> type) {
        try {
            return type.getEnclosingClass();
        } catch (LinkageError missing) {
            return null;
        }
    }

    /**
     * Returns the value of a field. Returns null if there is no such field, or if it cannot be read without side
     * effects, such as initialising its class.
     */
    static @Nullable Object field(@Nullable Object instance, Class<?> type, String name) {
        for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
            for (Field field : PrivateAccess.fields(owner)) {
                if (field.getName().equals(name)) {
                    EditedClass edited = Edits.of(owner);
                    if (edited != null && !edited.isPlain(name, field.getType().descriptorString())) {
                        return null;
                    }
                    boolean readable = Modifier.isStatic(field.getModifiers())
                            ? PrivateAccess.isInitialised(owner)
                            : instance != null;
                    return readable ? PrivateAccess.read(field, instance) : null;
                }
            }
        }
        return null;
    }
}
