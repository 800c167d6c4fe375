package io.rtdebug.console.render;

import io.rtdebug.console.jvm.ObjectFields;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Knows Hibernate's lazy collections and proxies, which run a query when they are first touched. It goes by the names of
 * their interfaces, so any version of Hibernate will do, in any class loader.
 */
public final class LazyValues {
    public static final String PACKAGE = "org/hibernate/";

    static final String NOT_LOADED = "<not loaded>";

    /** A {@code toString} that could reach more than this is not trusted to load nothing. */
    private static final int MOST_OBJECTS = 20_000;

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

    private LazyValues() {}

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
        if (isLazy(container)) {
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
    public static boolean mayLoad(Object value) {
        return inUse
                && TextReach.search(value, MOST_OBJECTS, it -> isLazy(it) && isUnloaded(it))
                        != TextReach.Result.NOT_FOUND;
    }

    /** Loaded or not. */
    static boolean isLazy(Object value) {
        return LAZY_KIND.get(value.getClass()).isPresent();
    }

    /** A loaded proxy's entity, or a collection's store of elements; not its session or owner, which lead to much else. */
    static Stream<Object> contents(Object lazy) {
        return unproxied(lazy) != lazy ? Stream.of(unproxied(lazy)) : containersIn(lazy);
    }

    private static Stream<Object> containersIn(Object value) {
        return ObjectFields.values(
                value, type -> Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type));
    }
}
