package io.rtdebug.console.source;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The text of one source file. */
public final class SourceFile {
    private final String name;
    private final String text;
    private final long modified;
    private volatile @Nullable SourceOutline outline;
    private volatile @Nullable List<String> lines;

    /** @param modified in milliseconds since 1970; 0 for an entry of a jar */
    SourceFile(String name, String text, long modified) {
        this.name = name;
        this.text = text;
        this.modified = modified;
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
