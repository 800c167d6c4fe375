package io.rtdebug.agent.dap;

import io.rtdebug.console.error.Refusal;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import org.eclipse.lsp4j.debug.InitializeRequestArguments;

/** How the editor counts lines and columns, and writes paths. Ours count from 1. */
final class Numbering {
    private int firstLine = 1;
    private int firstColumn = 1;
    private boolean usesUris;
    /** By its real path, each folder that the editor has reached through a link. */
    private final Map<Path, Path> linked = new HashMap<>();

    void take(InitializeRequestArguments editor) {
        firstLine = Boolean.FALSE.equals(editor.getLinesStartAt1()) ? 0 : 1;
        firstColumn = Boolean.FALSE.equals(editor.getColumnsStartAt1()) ? 0 : 1;
        usesUris = "uri".equals(editor.getPathFormat());
    }

    int ourLine(int theirs) {
        return theirs + 1 - firstLine;
    }

    int theirLine(int ours) {
        return ours - 1 + firstLine;
    }

    int firstColumn() {
        return firstColumn;
    }

    String ourPath(String theirs) {
        try {
            String path =
                    theirs.startsWith("file:") ? Path.of(URI.create(theirs)).toString() : theirs;
            noteLinks(path);
            return path;
        } catch (IllegalArgumentException malformed) {
            throw new Refusal("'" + theirs + "' is not a file's URI");
        }
    }

    private void noteLinks(String path) {
        try {
            for (Path part = Path.of(path); part != null && part.isAbsolute(); part = part.getParent()) {
                if (Files.isSymbolicLink(part)) {
                    linked.put(part.toRealPath(), part);
                }
            }
        } catch (IOException | InvalidPathException missing) {
            // Then no frame is in that file.
        }
    }

    /** By the editor's own links, or it would open a file a second time, without its breakpoints. */
    String theirPath(String ours) {
        Path real = Path.of(ours);
        Path path = linked.entrySet().stream()
                .filter(it -> real.startsWith(it.getKey()))
                .max(Comparator.comparingInt(it -> it.getKey().getNameCount()))
                .map(it -> it.getValue().resolve(it.getKey().relativize(real)))
                .orElse(real);
        return usesUris ? path.toUri().toString() : path.toString();
    }
}
