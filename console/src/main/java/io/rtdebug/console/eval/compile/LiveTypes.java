package io.rtdebug.console.eval.compile;

import io.rtdebug.console.eval.scope.PlainContainers;
import io.rtdebug.console.eval.types.ClassHeader;
import io.rtdebug.console.eval.types.ClassSpace;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.eval.types.Signatures;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Infers types from the values in the running program. */
public final class LiveTypes {
    private static final int SAMPLE = 50;
    private static final int DEPTH = 4;

    private final ClassSpace space;

    public LiveTypes(ClassSpace space) {
        this.space = space;
    }

    /**
     * Returns the type to use for a value of the given class: the class itself or, if it has no class file, the nearest
     * supertype that has one.
     */
    public JavaType of(Class<?> type) {
        if (type.isArray() || type.isPrimitive()) {
            return type.isArray()
                    ? new JavaType.ArrayOf(of(type.getComponentType()))
                    : Signatures.type(null, type.descriptorString());
        }
        space.alsoSee(type);
        String name = ClassSpace.logicalName(type.getName());
        if (!type.isHidden() && space.header(name) != null) {
            return JavaType.named(name);
        }
        boolean byInterface = type.getInterfaces().length > 0
                && (type.getSuperclass() == null
                        || type.getSuperclass() == Object.class
                        || java.lang.reflect.Proxy.isProxyClass(type));
        return of(
                byInterface ? type.getInterfaces()[0] : Objects.requireNonNullElse(type.getSuperclass(), Object.class));
    }

    /**
     * Returns the type of a value's run-time class. The result keeps the type arguments of {@code declared} if the
     * declared class and the run-time class have the same type variables, so a {@code List<String>} that holds a
     * {@code LinkedList} gives {@code LinkedList<String>}.
     */
    JavaType narrow(JavaType declared, Class<?> actual) {
        JavaType raw = of(actual);
        return declared instanceof JavaType.Named wide
                        && raw instanceof JavaType.Named narrow
                        && variables(wide).equals(variables(narrow))
                ? new JavaType.Named(narrow.name(), wide.arguments(), null)
                : raw;
    }

    private List<String> variables(JavaType.Named type) {
        ClassHeader header = space.header(type.name());
        return header == null
                ? List.of()
                : Signatures.of(header.node()).variables().stream()
                        .map(JavaType.Parameter::name)
                        .toList();
    }

    /** Adds type arguments to a raw type, guessing them from the value's contents if the value is a JDK container. */
    JavaType refine(JavaType raw, @Nullable Object value) {
        return refine(raw, Collections.singletonList(value), DEPTH);
    }

    private JavaType refine(JavaType raw, List<@Nullable Object> values, int depth) {
        ClassHeader header = raw instanceof JavaType.Named named ? space.header(named.name()) : null;
        int count = header == null || depth == 0
                ? 0
                : Signatures.of(header.node()).variables().size();
        List<List<@Nullable Object>> contents = Stream.<List<@Nullable Object>>generate(ArrayList::new)
                .limit(count)
                .toList();
        for (Object value : values) {
            List<List<@Nullable Object>> parts = PlainContainers.contents(value, SAMPLE);
            for (int i = 0; parts.size() == count && i < count; i++) {
                contents.get(i).addAll(parts.get(i));
            }
        }
        if (header == null || contents.stream().allMatch(List::isEmpty)) {
            return raw;
        }
        return new JavaType.Named(
                header.name(),
                contents.stream().map(it -> common(it, depth - 1)).toList(),
                null);
    }

    private JavaType common(List<@Nullable Object> values, int depth) {
        List<Object> present = values.stream().flatMap(Stream::ofNullable).toList();
        if (present.isEmpty()) {
            return JavaType.OBJECT;
        }
        Predicate<Class<?>> fitsAll = type -> present.stream().allMatch(type::isInstance);
        Class<?> type = Stream.concat(
                        Stream.<Class<?>>of(List.class, Set.class, Map.class, Map.Entry.class),
                        Stream.<Class<?>>iterate(present.get(0).getClass(), Objects::nonNull, Class::getSuperclass))
                .filter(fitsAll)
                .findFirst()
                .orElse(Object.class);
        return refine(of(type), values, depth);
    }
}
