package io.rtdebug.console.eval.scope;

import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.model.Access;
import io.rtdebug.console.model.Variable;
import io.rtdebug.console.source.JavaLexer;
import io.rtdebug.console.source.Token;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldNode;

/** Reads the value of a path such as {@code order.lines[0].item} without running code or initialising a class. */
public final class Peek {
    private Peek() {}

    /** Null if the text is no such path, or leads to null. */
    public static @Nullable Object at(String path, Place place) {
        List<Token> tokens = JavaLexer.tokens(path);
        Object value = tokens.isEmpty() ? null : first(tokens.get(0), place);
        int next = 1;
        while (value != null && next < tokens.size()) {
            if (next + 1 < tokens.size()
                    && tokens.get(next).is(".")
                    && tokens.get(next + 1).isIdentifier()) {
                value = field(value, value.getClass(), tokens.get(next + 1).text());
                next += 2;
            } else if (next + 2 < tokens.size()
                    && tokens.get(next).is("[")
                    && tokens.get(next + 2).is("]")) {
                Token index = tokens.get(next + 1);
                Object at = index.text().matches("\\d{1,9}") ? Integer.valueOf(index.text()) : first(index, place);
                value = value instanceof Object[] array && at instanceof Integer i && i >= 0 && i < array.length
                        ? array[i]
                        : null;
                next += 3;
            } else {
                return null;
            }
        }
        return value;
    }

    private static @Nullable Object first(Token name, Place place) {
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

    /** Null also if there is no such field, or it cannot be read harmlessly. */
    static @Nullable Object field(@Nullable Object instance, Class<?> type, String name) {
        for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
            for (Field field : Access.fields(owner)) {
                if (field.getName().equals(name)) {
                    boolean readable =
                            Modifier.isStatic(field.getModifiers()) ? Access.isInitialised(owner) : instance != null;
                    return readable ? Access.read(field, instance) : null;
                }
            }
        }
        return null;
    }
}
