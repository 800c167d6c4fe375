package io.rtdebug.console.render;

import io.rtdebug.console.model.ObjectFields;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Knows Hibernate's lazy collections and proxies, which run a query when they are first touched. It goes by the names of
 * their interfaces, so any version of Hibernate will do, in any class loader. One instance serves one look at a value.
 */
public final class LazyValues {
    public static final String PACKAGE = "org/hibernate/";

    static final String NOT_LOADED = "<not loaded>";

    /** A {@code toString} that reaches further than this is taken to load nothing. */
    private static final int MOST_OBJECTS = 3000;

    private static final ClassValue<Optional<Class<?>>> LAZY_KIND = new ClassValue<>() {
        @Override
        protected Optional<Class<?>> computeValue(Class<?> type) {
            if (type.getName().equals("org.hibernate.collection.spi.PersistentCollection")
                    || type.getName().equals("org.hibernate.proxy.HibernateProxy")) {
                return Optional.of(type);
            }
            return Stream.concat(
                            Stream.<Class<?>>ofNullable(type.getSuperclass()),
                            Arrays.<Class<?>>stream(type.getInterfaces()))
                    .flatMap(it -> get(it).stream())
                    .findFirst();
        }
    };

    private static volatile boolean inUse;

    /** The objects from which nothing unloaded can be reached. */
    private final Set<Object> clean = Collections.newSetFromMap(new IdentityHashMap<>());

    /** To be called once a class of {@link #PACKAGE} is loaded. Until then no value is searched. */
    public static void noteInUse() {
        inUse = true;
    }

    /** Whether it is lazy and not loaded yet, or one of the JDK's views of such a collection. */
    public static boolean isUnloaded(Object value) {
        Class<?> kind = LAZY_KIND.get(value.getClass()).orElse(null);
        if (kind != null) {
            return Boolean.FALSE.equals(askHibernate(kind, "isInitialized", value));
        }
        return value.getClass().getName().startsWith("java.util.Collections$") && wrapsUnloaded(value, 3);
    }

    /** Whether a collection or map keeps an unloaded one in a field, and so may load it when it is iterated. */
    public static boolean wrapsUnloaded(Object container) {
        return wrapsUnloaded(container, 3);
    }

    private static boolean wrapsUnloaded(Object container, int levels) {
        if (LAZY_KIND.get(container.getClass()).isPresent()) {
            return isUnloaded(container);
        }
        return inUse && levels > 0 && containersIn(container).anyMatch(it -> wrapsUnloaded(it, levels - 1));
    }

    /** The entity behind a loaded proxy, whose own fields are all empty; any other value as it is. */
    public static Object unproxied(Object value) {
        Class<?> kind = LAZY_KIND.get(value.getClass()).orElse(null);
        boolean isProxy = kind != null && kind.getName().endsWith("Proxy") && !isUnloaded(value);
        return kind != null && isProxy
                ? Objects.requireNonNullElse(askHibernate(kind, "unproxy", value), value)
                : value;
    }

    private static @Nullable Object askHibernate(Class<?> kind, String method, Object value) {
        try {
            return Class.forName("org.hibernate.Hibernate", true, kind.getClassLoader())
                    .getMethod(method, Object.class)
                    .invoke(null, value);
        } catch (ReflectiveOperationException | LinkageError otherVersion) {
            return null;
        }
    }

    /** Whether a value's {@code toString} could come to something unloaded by way of its fields. */
    public boolean mayLoad(Object value) {
        if (!inUse) {
            return false;
        }
        Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Object> open = new ArrayDeque<>(List.of(value));
        while (!open.isEmpty() && seen.size() < MOST_OBJECTS) {
            Object next = open.poll();
            if (!ValueWalker.isPlain(next) && !clean.contains(next) && seen.add(next)) {
                if (LAZY_KIND.get(next.getClass()).isPresent() && isUnloaded(next)) {
                    return true;
                }
                parts(next).limit(MOST_OBJECTS).forEach(open::add);
            }
        }
        if (open.isEmpty()) {
            clean.addAll(seen);
        }
        return false;
    }

    private static Stream<Object> parts(Object value) {
        if (value instanceof Object[] array) {
            return Arrays.stream(array).filter(Objects::nonNull);
        }
        if (LAZY_KIND.get(value.getClass()).isPresent()) {
            // Of a collection, only the elements: its session and its owner lead to much else.
            return unproxied(value) != value ? Stream.of(unproxied(value)) : containersIn(value);
        }
        boolean isMachinery = value instanceof Class
                || value instanceof ClassLoader
                || value instanceof Thread
                || value instanceof Module
                || value instanceof java.lang.ref.Reference
                || value.getClass().getName().startsWith("org.hibernate.");
        return isMachinery ? Stream.empty() : fieldValues(value, type -> !type.isPrimitive());
    }

    private static Stream<Object> containersIn(Object value) {
        return fieldValues(value, type -> Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type));
    }

    private static Stream<Object> fieldValues(Object value, Predicate<Class<?>> declaredAs) {
        return ObjectFields.of(value.getClass()).stream()
                .filter(it -> declaredAs.test(it.getType()))
                .flatMap(it -> Stream.ofNullable(ObjectFields.read(it, value)));
    }
}
