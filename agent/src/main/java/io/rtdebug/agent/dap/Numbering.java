package io.rtdebug.agent.dap;

import io.rtdebug.console.model.Refusal;
import java.net.URI;
import java.nio.file.Path;
import org.eclipse.lsp4j.debug.InitializeRequestArguments;

/** How the editor counts lines and columns, and writes paths. Ours count from 1. */
final class Numbering {
    private int firstLine = 1;
    private int firstColumn = 1;
    private boolean usesUris;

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
            return theirs.startsWith("file:") ? Path.of(URI.create(theirs)).toString() : theirs;
        } catch (IllegalArgumentException malformed) {
            throw new Refusal("'" + theirs + "' is not a file's URI");
        }
    }

    String theirPath(String ours) {
        return usesUris ? Path.of(ours).toUri().toString() : ours;
    }
}
