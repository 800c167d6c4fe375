package io.rtdebug.agent.reload.fit;

import io.rtdebug.console.model.Reloaded;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What the user is to be told of one reload, each thing once. */
public final class Findings {
    private final Set<String> notes = new LinkedHashSet<>();
    private final Set<String> warnings = new LinkedHashSet<>();

    public void note(String text) {
        notes.add(text);
    }

    /** For something that now differs from a fresh start. */
    public void warn(String text) {
        warnings.add(text);
    }

    public Reloaded of(List<String> files) {
        return new Reloaded(files, List.copyOf(notes), List.copyOf(warnings));
    }
}
