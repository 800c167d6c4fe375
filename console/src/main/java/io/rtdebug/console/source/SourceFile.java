package io.rtdebug.console.source;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The text of one source file, real or decompiled. In decompiled text, a <i>row</i> is a line of the text, and a
 * <i>line</i> is a line number in the class file. In real source the two are the same.
 */
public final class SourceFile {
    private final String name;
    private final String text;
    private final long modified;
    private volatile @Nullable SourceOutline outline;
    private volatile @Nullable List<String> lines;

    /**
     * For each row of decompiled text, the lines that the row's code comes from. This field is null for real source.
     */
    private @Nullable List<List<Integer>> linesByRow;

    /**
     * Creates a file of real source.
     *
     * @param modified when the file was last saved, in milliseconds since 1970; 0 for an entry of a jar
     */
    SourceFile(String name, String text, long modified) {
        this.name = name;
        this.text = text;
        this.modified = modified;
    }

    /**
     * Creates a file of decompiled text.
     *
     * @param linesByRow for each row, the lines that its code comes from, in ascending order
     */
    static SourceFile decompiled(String className, String text, List<List<Integer>> linesByRow) {
        SourceFile file = new SourceFile("decompiled " + className, text, 0);
        file.linesByRow = linesByRow;
        return file;
    }

    public boolean isDecompiled() {
        return linesByRow != null;
    }

    /** Returns the line number to show beside a row, or 0 if the row has none. */
    public int lineAt(int row) {
        return linesByRow == null
                ? row
                : linesByRow.get(row - 1).stream().findFirst().orElse(0);
    }

    /** Returns, in order, the rows that have code from the lines {@code first} to {@code last}. */
    public List<Integer> rowsOf(int first, int last) {
        List<List<Integer>> known = linesByRow;
        return IntStream.rangeClosed(1, lines().size())
                .filter(row -> (known == null ? List.of(row) : known.get(row - 1))
                        .stream().anyMatch(it -> first <= it && it <= last))
                .boxed()
                .toList();
    }

    /**
     * Returns the last row that has code from the given line, or 0 if there is none. If that line has both a call and a
     * lambda's body, the result is the row of the lambda's body.
     */
    public int lastRowOf(int line) {
        return rowsOf(line, line).stream().reduce((earlier, later) -> later).orElse(0);
    }

    /**
     * Returns the first row that has code from the given line. If there is none, it returns the first row that has code
     * from the nearest other line.
     */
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

    /** Returns the file's path or, for an entry of a jar, the jar's path followed by the entry's path. */
    public String name() {
        return name;
    }

    public String text() {
        return text;
    }

    /** Returns when the file was last saved, in milliseconds since 1970, or 0 for an entry of a jar. */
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
