package io.rtdebug.console.source;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Lays decompiled text out so that each statement stands on the line that its class gives it, as an editor needs. */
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

    /** Rows that have no code go beside the neighbour that they belong to. */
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
