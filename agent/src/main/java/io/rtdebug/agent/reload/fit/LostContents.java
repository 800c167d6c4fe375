package io.rtdebug.agent.reload.fit;

import io.rtdebug.console.reload.EditedFields;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the {@code static final} collections and counters that held the program's data, and lost that data when a
 * reload evaluated their initialisers again.
 */
final class LostContents {
    private final Class<?> type;
    private final Map<String, String> before;

    /** Notes what the given fields hold now. Call this before the reload evaluates the fields' initialisers again. */
    LostContents(Class<?> type, List<String> fields) {
        this.type = type;
        before = summaries(fields);
    }

    List<String> find() {
        Map<String, String> now = summaries(before.keySet());
        return before.keySet().stream()
                .filter(it -> !List.of("", "0", now.getOrDefault(it, "")).contains(before.get(it)))
                .toList();
    }

    private Map<String, String> summaries(Collection<String> fields) {
        Map<String, String> found = new LinkedHashMap<>();
        EditedFields.declaredBy(type).stream()
                .filter(it -> it.isStatic() && fields.contains(it.name()))
                .forEach(it -> found.put(it.name(), summary(it.reader().apply(null))));
        return found;
    }

    /**
     * Returns the size of a mutable JDK collection or map, or the value of an atomic number, as text. Returns an empty
     * string for any other value.
     */
    private static String summary(@Nullable Object value) {
        String name = value == null ? "" : value.getClass().getName();
        if (!name.startsWith("java.") || name.matches(".*(Immutable|Unmodifiable|Singleton|Arrays\\$).*")) {
            return "";
        }
        if (value instanceof Collection<?> collection) {
            return "" + collection.size();
        }
        return value instanceof Map<?, ?> map
                ? "" + map.size()
                : value instanceof Number && name.contains(".atomic.") ? "" + value : "";
    }
}
