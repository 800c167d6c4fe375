package io.rtdebug.console.render;

import io.rtdebug.console.model.Frame;
import io.rtdebug.console.reload.SourceFrame;
import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.SourceOutline;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Formats source listings, and the names of frames and threads. */
public final class Listing {
    private static final int LONGEST_LINE = 400;

    private Listing() {}

    /** Returns a range of source lines with their line numbers, and with an arrow at each line in {@code marked}. */
    public static List<String> lines(
            SourceFile file, SourceOutline.Lines range, SourceOutline.@Nullable Lines marked, boolean colour) {
        List<String> plain = file.lines();
        int last = Math.min(range.last(), plain.size());
        String upToLast = plain.stream()
                .limit(last)
                .map(line -> Escapes.text(line.length() > LONGEST_LINE ? line.substring(0, LONGEST_LINE) + "..." : line)
                        .replace("\t", "    "))
                .collect(Collectors.joining("\n"));
        String[] painted = Highlighter.java(upToLast, colour).split("\n", -1);
        List<String> shown = new ArrayList<>();
        for (int line = Math.max(range.first(), 1); line <= last; line++) {
            boolean isMarked = marked != null && marked.contains(line);
            String gutter = String.format(
                    Locale.ROOT, "%s%5s", isMarked ? "->" : "  ", file.lineAt(line) > 0 ? file.lineAt(line) : "");
            shown.add(((isMarked ? Style.CURRENT : Style.FAINT).paint(gutter, colour) + "  " + painted[line - 1])
                    .stripTrailing());
        }
        return shown;
    }

    /** Returns a frame's file and line, such as {@code Cart.java:17}. */
    public static String position(Frame frame) {
        return Objects.requireNonNullElse(frame.fileName(), "Unknown Source")
                + (frame.line() > 0 ? ":" + frame.line() : "");
    }

    /** Returns a frame's class and method, such as {@code Cart.total}. */
    public static String method(Frame frame) {
        Frame written = SourceFrame.of(frame);
        String name = written.declaringClass().getName();
        return name.substring(name.lastIndexOf('.') + 1) + "." + written.methodName();
    }

    /** Returns a thread's name, or {@code #ID} if it has none, as is common for a virtual thread. */
    @SuppressWarnings("deprecation") // threadId() is not in Java 17.
    public static String thread(Thread thread) {
        return thread.getName().isEmpty() ? "#" + thread.getId() : thread.getName();
    }
}
