package io.rtdebug.console.complete;

import io.rtdebug.console.eval.scope.PathReader;
import io.rtdebug.console.eval.scope.Place;
import io.rtdebug.console.eval.scope.PlainContainers;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.plugin.Completions;
import io.rtdebug.console.render.Escapes;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * Offers the keys of a map in the running program as completions for the first argument of methods such as {@code get}
 * and {@code put}.
 */
final class MapKeys {
    private static final int MAX_KEYS = 10_000;
    private static final Set<String> KEY_METHODS = Set.of(
            "get",
            "getOrDefault",
            "containsKey",
            "remove",
            "put",
            "putIfAbsent",
            "replace",
            "merge",
            "compute",
            "computeIfAbsent",
            "computeIfPresent",
            "getProperty");

    private MapKeys() {}

    static List<Completions.Candidate> after(int bracket, String prefix, TypedText text, Place place) {
        if (!text.is(bracket, "(")
                || !text.is(bracket - 2, ".")
                || !KEY_METHODS.contains(text.tokens.get(bracket - 1).text())) {
            return List.of();
        }
        List<List<@Nullable Object>> contents =
                PlainContainers.contents(PathReader.at(text.receiver(bracket - 2), place), MAX_KEYS);
        return (contents.size() == 2 ? contents.get(0) : List.of())
                .stream()
                        .flatMap(key -> Stream.ofNullable(literal(key)))
                        .filter(it -> it.startsWith(prefix))
                        .sorted()
                        .map(it -> new Completions.Candidate(it, ""))
                        .toList();
    }

    private static @Nullable String literal(@Nullable Object key) {
        if (key instanceof String || key instanceof Character) {
            return Escapes.literal(key.toString(), key instanceof String ? '"' : '\'');
        }
        if (key instanceof Enum<?> constant) {
            return JavaType.named(Type.getInternalName(constant.getDeclaringClass()))
                            .display() + "." + constant.name();
        }
        return key instanceof Integer ? key.toString() : key instanceof Long ? key + "L" : null;
    }
}
