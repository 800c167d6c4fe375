package io.rtdebug.console.eval.scope;

import io.rtdebug.console.jvm.Immutables;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Looks into the JDK's own containers, whose contents can be read without running any of the program's code. */
public final class PlainContainers {
    private static final int SEARCHED = 10_000;

    private static final Pattern MAP_WRAPPER =
            Pattern.compile("java\\.util\\.Collections\\$(Unmodifiable|Synchronized|Checked)\\w*Map");

    private PlainContainers() {}

    /**
     * Returns a sample of a container's contents, as one list for each type argument: for a map, the keys and then the
     * values. Each list has at most {@code limit} items. Returns an empty list if the object is not one of the JDK's
     * own containers.
     */
    public static List<List<@Nullable Object>> contents(@Nullable Object container, int limit) {
        if (container != null
                && MAP_WRAPPER.matcher(container.getClass().getName()).matches()) {
            return contents(PathReader.field(container, container.getClass(), "m"), limit);
        }
        if (container == null || !Immutables.isPlainContainer(container)) {
            return List.of();
        }
        try {
            if (container instanceof Map<?, ?> map) {
                return List.of(first(map.keySet(), limit), first(map.values(), limit));
            }
            if (container instanceof Map.Entry<?, ?> entry) {
                return List.of(Collections.singletonList(entry.getKey()), Collections.singletonList(entry.getValue()));
            }
            if (container instanceof Optional<?> optional) {
                return List.of(Collections.singletonList(optional.orElse(null)));
            }
            return container instanceof Collection<?> elements ? List.of(first(elements, limit)) : List.of();
        } catch (ConcurrentModificationException changedByAnotherThread) {
            return List.of();
        }
    }

    /**
     * Returns what {@code get(key)} on the given list or map would return, or null if that is not known. A map is
     * searched entry by entry, because calling its {@code get} method may reorder an access-ordered map.
     */
    static @Nullable Object element(Object container, @Nullable Object key) {
        boolean isPlainKey =
                key instanceof String || key instanceof Integer || key instanceof Long || key instanceof Enum;
        List<List<@Nullable Object>> contents = isPlainKey ? contents(container, SEARCHED) : List.of();
        int at = container instanceof List && key instanceof Integer index
                ? index
                : container instanceof Map && contents.size() == 2
                        ? contents.get(0).indexOf(key)
                        : -1;
        List<@Nullable Object> values = contents.isEmpty() ? List.of() : contents.get(contents.size() - 1);
        return at >= 0 && at < values.size() ? values.get(at) : null;
    }

    private static List<@Nullable Object> first(Collection<?> elements, int limit) {
        List<@Nullable Object> found = new ArrayList<>();
        for (Iterator<?> next = elements.iterator(); found.size() < limit && next.hasNext(); ) {
            found.add(next.next());
        }
        return found;
    }
}
