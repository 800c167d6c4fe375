package io.rtdebug.agent.reload;

import io.rtdebug.console.source.Token;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiPredicate;

/**
 * Lists the source or class files below a root folder. The root may be as large as a home folder, so the number of
 * folders that are visited is limited.
 */
final class FolderWalk {
    private static final int MOST_FOLDERS = 5000;

    private FolderWalk() {}

    /**
     * Returns the files that have the extension, keyed by the internal class name that each path implies, such as
     * {@code a/B}.
     *
     * @param enters decides whether to search a subfolder, given the folder and the package name that its path implies
     */
    static Map<String, File> files(Path root, String extension, BiPredicate<File, String> enters) {
        Map<String, File> found = new TreeMap<>();
        List<String> packages = new ArrayList<>(List.of(""));
        for (int i = 0; i < Math.min(packages.size(), MOST_FOLDERS); i++) {
            String prefix = packages.get(i);
            for (File entry : Objects.requireNonNullElse(new File(root.toFile(), prefix).listFiles(), new File[0])) {
                String name = entry.getName();
                if (name.endsWith(extension) && !name.contains("-") && !name.startsWith(".")) {
                    found.put(prefix + name.substring(0, name.length() - extension.length()), entry);
                } else if (Token.isIdentifier(name) && entry.isDirectory() && enters.test(entry, prefix + name)) {
                    packages.add(prefix + name + "/");
                }
            }
        }
        return found;
    }
}
