package io.rtdebug.agent.run;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the file that a command's first word stands for, as the system's shell would. */
final class Executables {
    private Executables() {}

    /**
     * Returns the file that the word names, or null if there is none.
     *
     * @param extensions on Windows, the extensions in {@code PATHEXT}, which are tried after the word; without them,
     *     Java would find {@code mvn.exe}, but not {@code mvn.cmd}
     */
    static @Nullable File find(String word, List<String> path, List<String> extensions) {
        boolean hasFolder = word.contains("/") || word.contains(File.separator);
        Stream<File> places = hasFolder
                ? Stream.of(new File(word))
                : path.stream().map(it -> new File(it.isEmpty() ? "." : it, word));
        boolean isComplete = extensions.isEmpty()
                || extensions.stream()
                        .anyMatch(it -> word.regionMatches(true, word.length() - it.length(), it, 0, it.length()));
        return places.flatMap(file ->
                        isComplete ? Stream.of(file) : extensions.stream().map(it -> new File(file + it)))
                .filter(it -> it.isFile() && (hasFolder || it.canExecute()))
                .findFirst()
                .orElse(null);
    }

    static @Nullable File find(String word) {
        return find(word, System.getenv("PATH"));
    }

    static @Nullable File find(String word, @Nullable String pathVariable) {
        List<String> path = new ArrayList<>(List.of(
                Objects.requireNonNullElse(pathVariable, "/bin:/usr/bin").split(File.pathSeparator)));
        if (File.separatorChar == '/') {
            return find(word, path, List.of());
        }
        path.add(0, ".");
        return find(
                word,
                path,
                List.of(Objects.requireNonNullElse(System.getenv("PATHEXT"), ".COM;.EXE;.BAT;.CMD")
                        .split(";")));
    }
}
