package io.rtdebug.console.eval.scope;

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
    private static final Pattern PLAIN = Pattern.compile(
            "java\\.util\\.(concurrent\\.)?(ImmutableCollections\\$\\w+"
                    + "|Arrays\\$ArrayList|Collections\\$(Singleton|Empty)\\w+|KeyValueHolder|AbstractMap\\$Simple\\w+"
                    + "|(Linked|Identity|Concurrent|Weak)?Hash(Map|Set|table)(\\$(Node|Entry|MapEntry|TreeNode))?|Properties|EnumMap"
                    + "|Tree(Map|Set)(\\$Entry)?|ConcurrentSkipList(Map|Set)|(CopyOnWrite)?Array(List|Deque)|LinkedList|Optional)");
    private static final Pattern MAP_WRAPPER =
            Pattern.compile("java\\.util\\.Collections\\$(Unmodifiable|Synchronized|Checked)\\w*Map");

    private PlainContainers() {}

    /** Some of the values of each of a container's type arguments; empty for anything else. */
    public static List<List<@Nullable Object>> contents(@Nullable Object container, int limit) {
        if (container != null
                && MAP_WRAPPER.matcher(container.getClass().getName()).matches()) {
            return contents(Peek.field(container, container.getClass(), "m"), limit);
        }
        if (container == null || !PLAIN.matcher(container.getClass().getName()).matches()) {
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

    private static List<@Nullable Object> first(Collection<?> elements, int limit) {
        List<@Nullable Object> found = new ArrayList<>();
        for (Iterator<?> next = elements.iterator(); found.size() < limit && next.hasNext(); ) {
            found.add(next.next());
        }
        return found;
    }
}
