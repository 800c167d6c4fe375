package io.rtdebug.console.source;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The text of one source file. In decompiled text, a <i>row</i> is a line of the text, and a <i>line</i> one of the class's. */
public final class SourceFile {
    private final String name;
    private final String text;
    private final long modified;
    private volatile @Nullable SourceOutline outline;
    private volatile @Nullable List<String> lines;

    /** Null for real source. */
    private @Nullable List<List<Integer>> linesByRow;

    /** @param modified in milliseconds since 1970; 0 for an entry of a jar */
    SourceFile(String name, String text, long modified) {
        this.name = name;
        this.text = text;
        this.modified = modified;
    }

    /** @param linesByRow each in rising order */
    static SourceFile decompiled(String className, String text, List<List<Integer>> linesByRow) {
        SourceFile file = new SourceFile("decompiled " + className, text, 0);
        file.linesByRow = linesByRow;
        return file;
    }

    public boolean isDecompiled() {
        return linesByRow != null;
    }

    /** The line to show beside a row; 0 if it has none. */
    public int lineAt(int row) {
        return linesByRow == null
                ? row
                : linesByRow.get(row - 1).stream().findFirst().orElse(0);
    }

    /** The rows that have code of some lines, in order. */
    public List<Integer> rowsOf(int first, int last) {
        List<List<Integer>> known = linesByRow;
        return IntStream.rangeClosed(1, lines().size())
                .filter(row -> (known == null ? List.of(row) : known.get(row - 1))
                        .stream().anyMatch(it -> first <= it && it <= last))
                .boxed()
                .toList();
    }

    /** Where a line has a call and a lambda's body, the body's row. 0 if the line has none. */
    public int lastRowOf(int line) {
        return rowsOf(line, line).stream().reduce((earlier, later) -> later).orElse(0);
    }

    /** The first row of a line, or else of the nearest line that has one. */
    public int rowNear(int line) {
        List<List<Integer>> known = linesByRow;
        return known == null
                ? line
                : IntStream.rangeClosed(1, known.size())
                        .boxed()
                        .min(Comparator.comparingInt(row -> known.get(row - 1).stream()
                                .mapToInt(it -> Math.abs(it - line))
                                .min()
                                .orElse(Integer.MAX_VALUE)))
                        .orElse(1);
    }

    /** Its path, or the jar's and the entry's. */
    public String name() {
        return name;
    }

    public String text() {
        return text;
    }

    /** In milliseconds since 1970; 0 for an entry of a jar. */
    public long modified() {
        return modified;
    }

    public List<String> lines() {
        List<String> known = lines;
        if (known == null) {
            known = text.lines().toList();
            lines = known;
        }
        return known;
    }

    public SourceOutline outline() {
        SourceOutline known = outline;
        if (known == null) {
            known = new SourceOutline(text);
            outline = known;
        }
        return known;
    }
}
