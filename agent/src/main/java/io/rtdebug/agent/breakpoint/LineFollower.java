package io.rtdebug.agent.breakpoint;

import io.rtdebug.console.model.Location;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;

/** Keeps breakpoints on their statements when one reload moves lines. They bind anew as the classes are swapped in. */
public final class LineFollower {
    /** Stands for the new line of a statement that is gone. */
    public static final int GONE = -1;

    private final BreakpointIndex index;
    private final Set<Breakpoint> followed = new HashSet<>();
    private final List<Runnable> undoing = new ArrayList<>();

    LineFollower(BreakpointIndex index) {
        this.index = index;
    }

    /**
     * Moves those in one file.
     *
     * @param comparer is asked only if there are any. What it makes gives the new line for an old one, or {@link #GONE}
     */
    public void follow(
            Collection<String> classNames,
            String fileName,
            Supplier<IntUnaryOperator> comparer,
            Consumer<String> notes,
            Consumer<String> warnings) {
        IntUnaryOperator lines = null;
        for (Breakpoint breakpoint : index.all()) {
            int line = BreakpointBinder.lineOf(breakpoint.location);
            if (line > 0
                    && classNames.stream().anyMatch(it -> breakpoint.matcher.matches(it, fileName))
                    && followed.add(breakpoint)) {
                BooleanSupplier isOfSavedText = breakpoint.isOfSavedText;
                if (isOfSavedText != null && isOfSavedText.getAsBoolean()) {
                    // The editor has moved it already; in the old code it may have slid to another line.
                    move(breakpoint, line, BreakpointBinder.lineOf(breakpoint.spec.location()), notes, warnings);
                    continue;
                }
                lines = lines == null ? comparer.get() : lines;
                move(breakpoint, line, lines.applyAsInt(line), notes, warnings);
            }
        }
    }

    private void move(Breakpoint breakpoint, int from, int to, Consumer<String> notes, Consumer<String> warnings) {
        Location location = breakpoint.location;
        boolean wasEnabled = breakpoint.enabled;
        undoing.add(() -> {
            breakpoint.location = location;
            breakpoint.enabled = wasEnabled;
        });

        if (to == GONE && wasEnabled) {
            breakpoint.enabled = false;
            warnings.accept("the statement of " + breakpoint.name() + " at " + location
                    + " is gone, so it is disabled; set another");
        } else if (to != GONE && to != from) {
            breakpoint.location = BreakpointBinder.atLine(location, to);
            notes.accept(breakpoint.name() + " is now at " + breakpoint.location);
        }
    }

    /** For a reload that was refused after all. */
    public void undo() {
        undoing.forEach(Runnable::run);
    }
}
