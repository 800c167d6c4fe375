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

/**
 * Keeps breakpoints on their statements when a reload (a hot swap of edited source) moves lines. An instance serves one
 * reload. It changes only the breakpoints' locations; the breakpoints are put into the bytecode again as the new
 * classes are swapped in.
 */
public final class LineFollower {
    /** The value given as the new line of a statement that has been deleted. */
    public static final int GONE = -1;

    private final BreakpointIndex index;
    private final Set<Breakpoint> followed = new HashSet<>();
    private final List<Runnable> undoing = new ArrayList<>();

    LineFollower(BreakpointIndex index) {
        this.index = index;
    }

    /**
     * Moves the breakpoints in one source file to their new lines.
     *
     * @param comparer supplies a function from an old line to its new line, or to {@link #GONE}; it is called only if a
     *     breakpoint needs it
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
                    // The editor has already moved this breakpoint to its line in the new text. Go back to that line,
                    // since the debugger may have shifted the breakpoint to another line when setting it in the old
                    // code.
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

    /** Puts the breakpoints back as they were. Call this if the reload is refused after they were moved. */
    public void undo() {
        undoing.forEach(Runnable::run);
    }
}
