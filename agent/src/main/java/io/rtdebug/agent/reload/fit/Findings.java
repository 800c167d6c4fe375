package io.rtdebug.agent.reload.fit;

import io.rtdebug.console.model.Reloaded;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Collects the notes and warnings that one reload shows to the user, without duplicates. */
public final class Findings {
    private final Set<String> notes = new LinkedHashSet<>();
    private final Set<String> warnings = new LinkedHashSet<>();

    public void note(String text) {
        notes.add(text);
    }

    /** Adds a warning, which names a way in which the program now differs from a fresh start. */
    public void warn(String text) {
        warnings.add(text);
    }

    public Reloaded of(List<String> files) {
        return new Reloaded(files, List.copyOf(notes), List.copyOf(warnings));
    }
}
