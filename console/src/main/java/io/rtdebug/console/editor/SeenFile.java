package io.rtdebug.console.editor;

import io.rtdebug.console.model.Refusal;
import io.rtdebug.console.source.Sources;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A file as it was when the editor gave a line of it. */
final class SeenFile {
    private final String path;
    private volatile @Nullable String text;

    SeenFile(String path) {
        this.path = path;
        lookAgain();
    }

    void lookAgain() {
        text = read();
    }

    boolean isUnchanged() {
        String seen = text;
        return seen != null && seen.equals(read());
    }

    private @Nullable String read() {
        try {
            return Sources.read(Path.of(path)).text();
        } catch (Refusal | InvalidPathException unreadable) {
            return null;
        }
    }
}
