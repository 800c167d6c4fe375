package io.rtdebug.console.jvm;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Recognises immutable values and simple JDK containers, without running any of the program's code. */
public final class Immutables {
    private static final int MOST_LOOKED_AT = 1000;
    /** Matches the JDK classes that are immutable, apart from internal caches. */
    private static final Pattern VALUES = Pattern.compile(
            "java\\.lang\\.(String|Integer|Long|Short|Byte|Double|Float|Boolean|Character|Class|Object)|java\\.math\\..*|java\\.time\\..*"
                    + "|java\\.util\\.(UUID|Locale|Currency|regex\\.Pattern)|java\\.net\\.URI|java\\.io\\.File|sun\\.nio\\.(cs\\..*|fs\\.\\w+Path)");

    private static final Pattern CONTAINERS = Pattern.compile(
            "java\\.util\\.(ImmutableCollections\\$(List|Set|Map)\\w+|Collections\\$(Singleton|Empty)(List|Set|Map)|Optional\\w*|KeyValueHolder)");

    private static final Pattern PLAIN = Pattern.compile(
            "java\\.util\\.(concurrent\\.)?(ImmutableCollections\\$\\w+"
                    + "|Arrays\\$ArrayList|Collections\\$(Singleton|Empty)\\w+|KeyValueHolder|AbstractMap\\$Simple\\w+"
                    + "|(Linked|Identity|Concurrent|Weak)?Hash(Map|Set|table)(\\$(Node|Entry|MapEntry|TreeNode))?|Properties|EnumMap"
                    + "|Tree(Map|Set)(\\$Entry)?|ConcurrentSkipList(Map|Set)|(CopyOnWrite)?Array(List|Deque)|LinkedList|Optional)");

    private Immutables() {}

    /** Returns whether the value is a JDK container that can be iterated without running any of the program's code. */
    public static boolean isPlainContainer(Object value) {
        return PLAIN.matcher(value.getClass().getName()).matches();
    }

    /** Returns whether the value is of an immutable JDK class that holds none of the program's objects. */
    public static boolean isValue(Object value) {
        return VALUES.matcher(value.getClass().getName()).matches();
    }

    /** Returns whether the value is an immutable JDK container. The objects that it holds may still be mutable. */
    public static boolean isFixedContainer(Object value) {
        return CONTAINERS.matcher(value.getClass().getName()).matches();
    }

    /** Returns whether the value is deeply immutable: nothing that can be reached from it can change. */
    public static boolean isDeeplyImmutable(@Nullable Object value) {
        if (value == null || value instanceof String || value instanceof Integer) {
            return true;
        }
        Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Object> left = new ArrayDeque<>(List.of(value));
        while (!left.isEmpty()) {
            Object next = left.pop();
            if (seen.add(next) && (seen.size() > MOST_LOOKED_AT || !isShallowlyImmutable(next, left))) {
                return false;
            }
        }
        return true;
    }

    /**
     * Returns whether the value's own fields or elements cannot change.
     *
     * @param parts receives the objects that the value refers to, which have yet to be checked
     */
    private static boolean isShallowlyImmutable(Object value, Deque<Object> parts) {
        Class<?> type = value.getClass();
        if (VALUES.matcher(type.getName()).matches()) {
            return true;
        }
        if (isFixedContainer(value) && (value instanceof Collection<?> || value instanceof Map<?, ?>)) {
            (value instanceof Map<?, ?> map
                            ? Stream.concat(map.keySet().stream(), map.values().stream())
                            : ((Collection<?>) value).stream())
                    .limit(MOST_LOOKED_AT + 1L)
                    .filter(Objects::nonNull)
                    .forEach(parts::push);
            return true;
        }
        if (type.isArray()) {
            return Array.getLength(value) == 0;
        }
        // The fields that Enum and Throwable declare are treated as final: in practice they do not change once the
        // object is constructed.
        for (Field field : ObjectFields.of(type)) {
            if (field.getDeclaringClass() != Enum.class && field.getDeclaringClass() != Throwable.class) {
                if (!Modifier.isFinal(field.getModifiers())) {
                    return false;
                }
                Stream.ofNullable(ObjectFields.read(field, value)).forEach(parts::push);
            }
        }
        return true;
    }
}
