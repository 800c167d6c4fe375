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

/**
 * Converts lines, columns and paths between the editor's conventions and rtdebug's. In rtdebug, lines and columns count
 * from 1.
 */
final class Numbering {
    private int firstLine = 1;
    private int firstColumn = 1;
    private boolean usesUris;
    /** Maps a real path to the symbolic link through which the editor has reached it. */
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
            // The path is invalid or does not exist, so no frame can be in that file.
        }
    }

    /**
     * Converts a real path for the editor, using the symbolic links that the editor itself used. Otherwise the editor
     * would open the file a second time, without its breakpoints.
     */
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
