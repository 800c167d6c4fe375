package io.rtdebug.console.repl;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.files.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The queue of lines from script files, which wait to be run as if they were typed. Lines that remain after a
 * {@code continue} run at the next stop.
 */
public final class Scripts {
    static final int MAX_DEPTH = 32;
    static final int MAX_BYTES = 1024 * 1024;
    private static final int MAX_LINES_IN_A_ROW = 100_000;

    private final Deque<Open> open = new ArrayDeque<>();
    private @Nullable Open running;
    private int linesInARow;

    /**
     * One input from a file.
     *
     * @param quiet whether the input comes from an rc (start-up) file, and so is not echoed
     */
    record Input(String text, Path file, int line, boolean quiet) {}

    private static final class Open {
        final Path file;
        final List<String> lines;
        final @Nullable Open parent;
        final boolean quiet;
        int next;

        Open(Path file, @Nullable Open parent, boolean quiet) {
            this.file = file;
            this.lines = TextFiles.read(file.toFile(), MAX_BYTES).lines().toList();
            this.parent = parent;
            this.quiet = quiet;
        }
    }

    /** Queues a file to run after all the files that are already queued. */
    void append(Path file, boolean quiet) {
        open.addLast(new Open(file, null, quiet));
    }

    /**
     * Queues a file to run before all other queued lines, as the {@code source} command does. If a running script names
     * the file by a relative path, this method looks in that script's folder first.
     */
    public void source(Path name) {
        Path beside = running == null ? name : running.file.resolveSibling(name);
        Path file = Files.exists(beside) ? beside : name;
        List<Path> chain = new ArrayList<>(List.of(file));
        for (Open outer = running; outer != null; outer = outer.parent) {
            chain.add(0, outer.file);
            if (isSame(outer.file, file)) {
                throw new Refusal("these files source each other in a cycle: "
                        + chain.stream().map(Path::toString).collect(Collectors.joining(" -> "))
                        + "; remove one of the source lines");
            }
        }
        if (chain.size() > MAX_DEPTH) {
            throw new Refusal("files source each other more than " + MAX_DEPTH + " deep; join some of them");
        }
        open.addFirst(new Open(file, running, running != null && running.quiet));
    }

    private static boolean isSame(Path one, Path other) {
        try {
            return Files.isSameFile(one, other);
        } catch (IOException missing) {
            return false;
        }
    }

    /** Returns the next input, or null if no lines are left and input should come from the keyboard. */
    @Nullable
    Input next(Predicate<String> isUnfinished) {
        for (running = open.peek(); running != null; open.pop(), running = open.peek()) {
            while (running.next < running.lines.size()) {
                int first = running.next + 1;
                String text = running.lines.get(running.next++);
                if (!text.isBlank() && !text.stripLeading().startsWith("#")) {
                    while (running.next < running.lines.size() && isUnfinished.test(text)) {
                        text += "\n" + running.lines.get(running.next++);
                    }
                    return counted(new Input(text, running.file, first, running.quiet));
                }
            }
        }
        linesInARow = 0;
        return null;
    }

    // Counts the lines run in a row, and drops all scripts when there are too many. Checking for cycles is not enough:
    // a chain of files that each source the next file twice has no cycle, but would in practice never end.
    private Input counted(Input input) {
        if (++linesInARow > MAX_LINES_IN_A_ROW) {
            clear();
            throw new Refusal("more than " + MAX_LINES_IN_A_ROW
                    + " lines have run from files without a pause; the rest is dropped");
        }
        return input;
    }

    void clear() {
        open.clear();
        running = null;
        linesInARow = 0;
    }

    /**
     * Resets the count of lines run in a row, which guards against endless scripts. Call it when the program has
     * resumed, since that shows that the scripts are making progress.
     */
    void resumed() {
        linesInARow = 0;
    }
}
