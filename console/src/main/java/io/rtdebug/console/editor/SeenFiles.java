package io.rtdebug.console.editor;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.source.Sources;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Remembers the text that each source file had when the editor last set breakpoints in it. */
final class SeenFiles {
    private final Map<String, String> texts = new ConcurrentHashMap<>();

    void look(String path) {
        texts.compute(path, (key, old) -> read(path));
    }

    boolean isUnchanged(String path) {
        String seen = texts.get(path);
        return seen != null && seen.equals(read(path));
    }

    private static @Nullable String read(String path) {
        try {
            return Sources.read(Path.of(path)).text();
        } catch (Refusal | InvalidPathException unreadable) {
            return null;
        }
    }
}
