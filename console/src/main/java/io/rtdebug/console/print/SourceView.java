package io.rtdebug.console.print;

import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.model.Frame;
import io.rtdebug.console.model.VersionedFrame;
import io.rtdebug.console.render.Listing;
import io.rtdebug.console.render.Style;
import io.rtdebug.console.source.SourceFile;
import io.rtdebug.console.source.SourceOutline;
import io.rtdebug.console.source.SourceRoots;
import io.rtdebug.console.source.Sources;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Prints source listings. It remembers which file the user is looking at, and where in it the last listing was. In a
 * decompiled file, a <i>row</i> is a line of the decompiled text, and a <i>line</i> is a line number in the class file;
 * in real source the two are the same.
 */
public final class SourceView {
    private static final int STOP_CONTEXT = 2;

    private final Sources sources;
    private final Settings settings;
    private final Printer out;
    /**
     * The source that was shown for each version of a class. It is kept for frames that still run the old version after
     * a reload (hot swap).
     */
    private final Map<Object, SourceFile> byVersion = new WeakHashMap<>();

    private @Nullable Frame frame;
    private @Nullable SourceFile chosen;
    private SourceOutline.@Nullable Lines shown;
    private int found;

    /** The decompiled text of the frame's class, if its source was not found and it has been decompiled. */
    private @Nullable SourceFile decompiled;

    public SourceView(Sources sources, Settings settings, Printer out) {
        this.sources = sources;
        this.settings = settings;
        this.out = out;
    }

    /** Makes the next listing start from the given frame's source file and line. */
    public void follow(@Nullable Frame selected) {
        frame = selected;
        decompiled = null;
        chosen = null;
        shown = null;
        found = 0;
    }

    private @Nullable SourceFile frameFile() {
        if (frame == null) {
            return null;
        }
        SourceFile file = sources.of(frame.declaringClass(), frame.fileName());
        if (file != null && frame instanceof VersionedFrame code && code.version() != null) {
            if (code.isOutdated()) {
                return byVersion.getOrDefault(code.version(), file);
            }
            if (!sources.isNewerThanClass(file, frame.declaringClass())) {
                byVersion.put(code.version(), file);
            }
        }
        return file != null ? file : decompiled;
    }

    /**
     * Returns the text of the line that a frame is at. Returns an empty string if the source is not found, or is no
     * longer the source of the code that the frame ran.
     */
    String textOfLine(Frame any) {
        SourceFile file = sources.of(any.declaringClass(), any.fileName());
        if (any instanceof VersionedFrame code && code.isOutdated()) {
            file = byVersion.get(code.version());
        } else if (file != null && sources.isNewerThanClass(file, any.declaringClass())) {
            return "";
        }
        return file == null || any.line() < 1 || any.line() > file.lines().size()
                ? ""
                : file.lines().get(any.line() - 1).strip().replace('\t', ' ');
    }

    public SourceFile file() {
        SourceFile file = chosen != null ? chosen : frameFile();
        if (file != null) {
            return file;
        }
        if (frame == null) {
            throw new Refusal("no file is chosen, and no thread is stopped");
        }
        decompiled = sources.decompiled().require(frame.declaringClass());
        return decompiled;
    }

    public void choose(SourceFile file) {
        chosen = file;
        shown = null;
        found = 0;
    }

    /** Shows the next line that matches the pattern. Returns false if no line matches. */
    public boolean search(Pattern pattern, boolean backwards) {
        List<String> lines = file().lines();
        int from = found > 0
                ? found
                : shown != null
                        ? (backwards ? shown.last() + 1 : shown.first() - 1)
                        : chosen != null ? 0 : currentLine();
        for (int step = 1; step <= lines.size(); step++) {
            int line = Math.floorMod(from - 1 + (backwards ? -step : step), lines.size()) + 1;
            if (pattern.matcher(lines.get(line - 1)).find()) {
                list(new SourceOutline.Lines(line, line));
                found = line;
                return true;
            }
        }
        return false;
    }

    /** Shows the whole statement that the frame is at, with a few lines before and after it. */
    public void showFrame() {
        if (frame != null && frame.line() > 0 && frameFile() == null) {
            decompiled = sources.decompiled().awaitBriefly(frame.declaringClass());
        }
        SourceFile file = frameFile();
        SourceOutline.Lines statement = file == null ? null : marked(file);
        if (file != null && statement != null) {
            print(file, new SourceOutline.Lines(statement.first() - STOP_CONTEXT, statement.last() + STOP_CONTEXT));
        } else if (frame != null && file != null && frame.line() > 0) {
            int near = file.rowNear(frame.line());
            print(file, new SourceOutline.Lines(near - STOP_CONTEXT, near + STOP_CONTEXT));
            out.line(Style.FAINT, "  (the decompiler does not tell which of this is line " + frame.line() + ")");
        } else if (frame != null) {
            out.line(Style.FAINT, "  (" + whyNotShown(frame) + ")");
        }
    }

    private String whyNotShown(Frame unseen) {
        if (unseen.line() < 1) {
            return isNotFromSource(unseen)
                    ? "this frame's code is native or generated"
                    : "this class has no line numbers; compile it with -g. 'list " + unseen.methodName()
                            + "' shows the method";
        }
        return Sources.notFound(unseen.declaringClass())
                + (sources.decompiled().isUnderWay(unseen.declaringClass())
                        ? ". It is being decompiled, and 'list' waits for that"
                        : "");
    }

    private static boolean isNotFromSource(Frame frame) {
        Class<?> type = frame.declaringClass();
        return SourceRoots.isJdk(type) || type.getName().contains("$$") || java.lang.reflect.Proxy.isProxyClass(type);
    }

    private SourceOutline.@Nullable Lines marked(SourceFile file) {
        SourceFile own = frameFile();
        if (frame == null || frame.line() < 1 || own == null || !own.name().equals(file.name())) {
            return null;
        }
        if (own.isDecompiled()) {
            List<Integer> rows = own.rowsOf(frame.line(), frame.line());
            return rows.isEmpty()
                    ? null
                    : own.outline()
                            .statementAt(
                                    frame.methodName().startsWith("lambda$")
                                            ? own.lastRowOf(frame.line())
                                            : rows.get(0));
        }
        return own.name().endsWith(".java")
                ? own.outline().statementAt(frame.line())
                : new SourceOutline.Lines(frame.line(), frame.line());
    }

    private void print(SourceFile file, SourceOutline.Lines range) {
        if (file.isDecompiled()) {
            out.line(
                    Style.FAINT,
                    "  (decompiled, with the class's own line numbers; name its source with the option sources=)");
        }
        Listing.lines(file, range, marked(file), out.hasColour()).forEach(out::raw);
        if (frame instanceof VersionedFrame code && marked(file) != null && code.isOutdated()) {
            String old =
                    "this frame " + (frame.past() == null ? "still runs" : "ran") + " the code from before the reload";
            out.line(
                    Style.CURRENT,
                    file.equals(byVersion.get(code.version()))
                            ? "note: " + old + ", which is shown"
                            : "warning: " + old + ", so the lines may not be those that run");
        } else if (frame != null
                && marked(file) != null
                && !file.isDecompiled()
                && sources.isNewerThanClass(file, frame.declaringClass())) {
            out.line(
                    Style.CURRENT,
                    "warning: this source is newer than its class, so the lines may not be those that run"
                            + (frame.hasNamesFromSource() ? "; the variables' names are this source's too" : ""));
        }
    }

    /**
     * Lists the source from line number {@code first} to {@code last}. These are the numbers that a listing shows in
     * its margin, which in a decompiled file differ from the row numbers.
     */
    public void listLines(int first, int last) {
        List<Integer> rows = file().isDecompiled() ? file().rowsOf(first, last) : List.of(first, last);
        if (rows.isEmpty()) {
            throw new Refusal(file().name() + " has no code at lines " + first + " to " + last + "; 'list " + first
                    + "' shows the nearest");
        }
        list(new SourceOutline.Lines(rows.get(0), rows.get(rows.size() - 1)));
    }

    /** Lists a range that is given in rows of the text. In real source, rows are the same as lines. */
    public void list(SourceOutline.Lines range) {
        SourceFile file = file();
        int length = file.lines().size();
        if (range.first() > length || range.last() < 1) {
            throw new Refusal(file.name() + " has lines 1 to " + length + "; 'list .' goes back to the current one");
        }
        print(file, range);
        found = 0;
        shown = new SourceOutline.Lines(Math.max(range.first(), 1), Math.min(range.last(), length));
    }

    public void listAround(int line) {
        int first = Math.max(1, line - size() / 2);
        list(new SourceOutline.Lines(first, first + size() - 1));
    }

    /**
     * Lists the lines that follow the last listing or, if there has been no listing yet, the lines around the current
     * line.
     */
    public void listNext() {
        if (shown == null) {
            listAround(currentLine());
        } else if (shown.last() >= file().lines().size()) {
            out.line("(the end of the file; 'list .' goes back to the current line)");
        } else {
            list(new SourceOutline.Lines(shown.last() + 1, shown.last() + size()));
        }
    }

    public void listPrevious() {
        int end = shown == null ? currentLine() - size() / 2 : shown.first();
        list(new SourceOutline.Lines(Math.max(1, end - size()), Math.max(end - 1, 1)));
    }

    public void listCurrent() {
        follow(frame);
        listNext();
    }

    private int currentLine() {
        return chosen != null || frame == null ? 1 : file().rowNear(frame.line());
    }

    private int size() {
        return Math.max(1, settings.get(Settings.Key.LIST_SIZE));
    }
}
