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
 * Recognises Hibernate's lazy collections and proxies, which run a database query when they are first used. The
 * debugger must recognise them so that it does not run that query just to show a value. They are recognised by the
 * names of their interfaces, so this works with any version of Hibernate, in any class loader.
 */
public final class LazyValues {
    public static final String PACKAGE = "org/hibernate/";

    static final String NOT_LOADED = "<not loaded>";

    /**
     * The most objects that {@link #mayLoad} searches. A {@code toString} that could reach more objects than this is
     * assumed to load something.
     */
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

    /**
     * Notes that the program uses Hibernate. Call this method as soon as a class of {@link #PACKAGE} is loaded. Until
     * then, this class does not search the fields of any value for lazy values.
     */
    public static void noteInUse() {
        inUse = true;
    }

    /**
     * Returns whether the value is a lazy collection or proxy that is not loaded yet, or a
     * {@code java.util.Collections} view of such a collection.
     */
    public static boolean isUnloaded(Object value) {
        Class<?> kind = LAZY_KIND.get(value.getClass()).orElse(null);
        if (kind != null) {
            return Boolean.FALSE.equals(askHibernate(kind, "isInitialized", value));
        }
        return value.getClass().getName().startsWith("java.util.Collections$") && wrapsUnloaded(value, 3);
    }

    /**
     * Returns whether a collection or map keeps an unloaded lazy collection in a field, so that iterating the given
     * container may load the lazy collection.
     */
    public static boolean wrapsUnloaded(Object container) {
        return wrapsUnloaded(container, 3);
    }

    private static boolean wrapsUnloaded(Object container, int levels) {
        if (isLazy(container)) {
            return isUnloaded(container);
        }
        return inUse && levels > 0 && containersIn(container).anyMatch(it -> wrapsUnloaded(it, levels - 1));
    }

    /**
     * Returns the entity behind a loaded proxy, since the proxy's own fields are all empty. Any other value is returned
     * unchanged.
     */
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

    /** Returns whether a value's {@code toString} could reach an unloaded lazy value through its fields. */
    public static boolean mayLoad(Object value) {
        return inUse
                && TextReach.search(value, MOST_OBJECTS, it -> isLazy(it) && isUnloaded(it))
                        != TextReach.Result.NOT_FOUND;
    }

    /** Returns whether the value is a lazy collection or proxy, whether it is loaded or not. */
    static boolean isLazy(Object value) {
        return LAZY_KIND.get(value.getClass()).isPresent();
    }

    /**
     * Returns a loaded proxy's entity, or the collection in which a lazy collection stores its elements. The lazy
     * value's Hibernate session and owning entity are left out, because they refer to many unrelated objects.
     */
    static Stream<Object> contents(Object lazy) {
        return unproxied(lazy) != lazy ? Stream.of(unproxied(lazy)) : containersIn(lazy);
    }

    private static Stream<Object> containersIn(Object value) {
        return ObjectFields.values(
                value, type -> Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type));
    }
}
