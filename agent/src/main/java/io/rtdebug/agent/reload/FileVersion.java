package io.rtdebug.agent.reload;

import io.rtdebug.agent.classes.ClassSummary;
import io.rtdebug.console.source.SourceFile;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The new classes of one source file, in any language.
 *
 * @param source null if it is not found, or the compiler has made it
 * @param classes by internal name
 * @param isAskedFor false for a dependent, which counts only if its code has changed
 */
record FileVersion(
        String fileName, @Nullable SourceFile source, Target target, Map<String, byte[]> classes, boolean isAskedFor) {
    /** Class files by the file that they come from, such as {@code a/B.java}. */
    static Map<String, Map<String, byte[]>> bySourceFile(Map<String, byte[]> classes) {
        Map<String, Map<String, byte[]>> files = new TreeMap<>();
        classes.forEach((name, bytes) -> {
            int simple = name.lastIndexOf('/') + 1;
            String fileName = Objects.requireNonNullElse(
                    new ClassSummary(bytes).fileName(),
                    name.substring(simple).replaceFirst("(?<=.)\\$.*", "") + ".java");
            files.computeIfAbsent(name.substring(0, simple) + fileName, key -> new TreeMap<>())
                    .put(name, bytes);
        });
        return files;
    }
}
