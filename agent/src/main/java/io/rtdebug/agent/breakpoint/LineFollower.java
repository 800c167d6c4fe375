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

/**
 * Keeps breakpoints on their statements when a reload (a hot swap of edited source) moves lines. An instance serves one
 * reload. It changes only the breakpoints' locations; the breakpoints are put into the bytecode again as the new
 * classes are swapped in.
 */
public final class LineFollower {
    /** The value given as the new line of a statement that has been deleted. */
    public static final int GONE = -1;

    private final BreakpointIndex index;
    private final BreakpointHistory history;
    private final Set<String> remembered = new HashSet<>();
    private final Set<Breakpoint> followed = new HashSet<>();
    private final List<Runnable> undoing = new ArrayList<>();

    LineFollower(BreakpointIndex index, BreakpointHistory history) {
        this.history = history;
        this.index = index;
    }

    /**
     * Moves the breakpoints in one source file to their new lines.
     *
     * @param newLine maps an old line to its new line, or to {@link #GONE}
     */
    public void follow(
            Collection<String> classNames,
            String fileName,
            IntUnaryOperator newLine,
            Consumer<String> notes,
            Consumer<String> warnings) {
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
                move(breakpoint, line, newLine.applyAsInt(line), notes, warnings);
            }
        }
    }

    /**
     * Remembers how the lines of one source file have moved, so that a breakpoint can be found in the recorded past.
     *
     * @param oldLine maps a new line to its old line, or to {@link #GONE} if it had none
     */
    public void remember(Collection<String> classNames, String fileName, IntUnaryOperator oldLine) {
        // A file that several class loaders have loaded is reloaded for each, but its lines move only once.
        if (remembered.addAll(classNames)) {
            undoing.add(history.noteEdit(classNames, fileName, oldLine));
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
