package io.rtdebug.console.source;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Rearranges decompiled text for an editor, which needs each statement to stand at the line number that the class file
 * records for that statement. A <i>row</i> is a line of the decompiler's output, and a <i>line</i> is a line number in
 * the class file.
 */
public final class AlignedSource {
    private static final String HEADING =
            "// decompiled, with the class's own line numbers; name its source with the option sources=";

    private final NavigableMap<Integer, String> lines = new TreeMap<>();

    private AlignedSource() {}

    public static String of(SourceFile decompiled) {
        AlignedSource aligned = new AlignedSource();
        List<String> rows = decompiled.lines();
        for (int row = 1; row <= rows.size(); row++) {
            if (decompiled.lineAt(row) > 0) {
                aligned.append(decompiled.lineAt(row), rows.get(row - 1));
            }
        }
        if (aligned.lines.isEmpty()) {
            return HEADING + "\n" + decompiled.text();
        }
        aligned.lines.putIfAbsent(1, HEADING);
        aligned.placeTheRest(decompiled);
        return IntStream.rangeClosed(1, aligned.lines.lastKey())
                .mapToObj(it -> aligned.lines.getOrDefault(it, "") + "\n")
                .collect(Collectors.joining());
    }

    /**
     * Places the rows that have no line number next to the row that they belong with: closing brackets after the
     * previous numbered row, and other rows before the next numbered row.
     */
    private void placeTheRest(SourceFile decompiled) {
        Deque<String> waiting = new ArrayDeque<>();
        int last = 0;
        for (int row = 1; row <= decompiled.lines().size(); row++) {
            String text = decompiled.lines().get(row - 1);
            if (decompiled.lineAt(row) > 0) {
                last = decompiled.lineAt(row);
                placeBefore(last, waiting);
            } else if (last > 0 && waiting.isEmpty() && text.strip().matches("[})].*")) {
                last += lines.containsKey(last + 1) ? 0 : 1;
                append(last, text);
            } else if (!text.isBlank()) {
                waiting.add(text);
            }
        }
        waiting.forEach(it -> lines.put(lines.lastKey() + 1, it));
    }

    private void placeBefore(int line, Deque<String> rows) {
        for (int at = line; !rows.isEmpty(); ) {
            String text = rows.removeLast();
            if (at > 1 && !lines.containsKey(at - 1)) {
                lines.put(--at, text);
            } else if (!text.startsWith("import ")) {
                lines.merge(at, text, (there, before) -> before + " " + there.strip());
            }
        }
    }

    private void append(int line, String text) {
        lines.merge(line, text, (there, after) -> there + " " + after.strip());
    }
}
