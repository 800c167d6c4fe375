package io.rtdebug.agent.reload;

import io.rtdebug.agent.classes.ClassSummary;
import io.rtdebug.console.source.SourceFile;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The newly compiled classes of one source file, in any JVM language.
 *
 * @param source the source file; null if it was not found, or was generated during compilation
 * @param target the class loader, and the folder or jar, that the classes belong to
 * @param classes the class files, by internal name
 * @param isAskedFor whether the user edited or named the file. If false, as for a file that was compiled only because
 *     it depends on another, the file is reported as reloaded only if its compiled code has changed
 */
record FileVersion(
        String fileName, @Nullable SourceFile source, Target target, Map<String, byte[]> classes, boolean isAskedFor) {
    /**
     * Groups class files by the path of their source file, such as {@code a/B.java}. Both the given map and each group
     * are keyed by the internal class name.
     */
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
