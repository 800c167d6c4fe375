package io.rtdebug.console.render;

import io.rtdebug.console.jvm.ObjectFields;
import io.rtdebug.console.source.SourceRoots;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Searches the objects that a value's {@code toString} could reach. It follows fields, and runs none of the program's
 * code.
 */
final class TextReach {
    /**
     * The longest chain of objects without their own {@code toString} that the search follows. The fields of such an
     * object are reached only by calling its getters, and few {@code toString} methods chain more getters than this.
     */
    private static final int GETTERS_IN_A_ROW = 2;

    private TextReach() {}

    /** How a search ended. */
    enum Result {
        FOUND,
        NOT_FOUND,
        /** The search reached its limit on the number of objects. */
        GAVE_UP
    }

    private record Reached(Object object, int getters) {}

    /** Searches breadth first, starting with the value itself, for an object that passes the test {@code wanted}. */
    static Result search(Object value, int mostObjects, Predicate<Object> wanted) {
        Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Reached> open = new ArrayDeque<>(List.of(new Reached(value, 0)));
        for (Reached next = open.poll(); next != null; next = open.poll()) {
            Object object = next.object();
            if (!seen.add(object)) {
                continue;
            }
            if (wanted.test(object)) {
                return Result.FOUND;
            }
            if (seen.size() > mostObjects) {
                return Result.GAVE_UP;
            }
            Class<?> type = object.getClass();
            boolean isShown =
                    SourceRoots.isJdk(type) || type.isArray() || type.isRecord() || Types.hasOwnToString(type);
            int getters = isShown ? 0 : next.getters() + 1;
            if (getters <= GETTERS_IN_A_ROW) {
                parts(object)
                        .filter(it -> !ValueWalker.isPlain(it))
                        .limit(mostObjects + 1L)
                        .forEach(it -> open.add(new Reached(it, getters)));
            }
        }
        return Result.NOT_FOUND;
    }

    private static Stream<Object> parts(Object value) {
        if (value instanceof Object[] array) {
            return Arrays.stream(array).filter(Objects::nonNull);
        }
        if (LazyValues.isLazy(value)) {
            return LazyValues.contents(value);
        }
        boolean isMachinery = value instanceof Class
                || value instanceof ClassLoader
                || value instanceof Thread
                || value instanceof Module
                || value instanceof java.lang.ref.Reference
                || value.getClass().getName().startsWith("org.hibernate.");
        return isMachinery ? Stream.empty() : ObjectFields.values(value, type -> !type.isPrimitive());
    }
}
