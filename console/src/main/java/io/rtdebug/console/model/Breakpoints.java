package io.rtdebug.console.model;

import io.rtdebug.console.error.Refusal;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The numbered table of all breakpoints, including those that the commands {@code log}, {@code action}, {@code catch},
 * {@code watch}, {@code display} and {@code trace} set.
 */
public interface Breakpoints {
    /**
     * Sets a breakpoint, and binds it to code in the classes that are already loaded.
     *
     * @param frame the frame in which the names in a watch expression are resolved
     * @throws Refusal if the breakpoint can never be bound
     */
    Entry add(BreakpointSpec spec, @Nullable Frame frame);

    /**
     * Like {@link #add}, for a breakpoint that was set in an editor.
     *
     * @param hits is given the number of each hit, counting from 1, and returns whether the breakpoint acts on that hit
     * @param isOfSavedText tells whether the line number refers to the file as it is saved now, in which case a reload
     *     (hot swap) must not move the breakpoint
     */
    Entry addForEditor(BreakpointSpec spec, LongPredicate hits, BooleanSupplier isOfSavedText);

    /**
     * Makes the current thread stop at a location, unless it stops somewhere else first. This temporary breakpoint gets
     * no number.
     */
    void runTo(Location location);

    void setEnabled(int number, boolean enabled);

    /** Makes a breakpoint ignore its next {@code count} hits. */
    void ignore(int number, int count);

    /** Returns all breakpoints, in order of number. */
    List<Entry> list();

    /**
     * Deletes a breakpoint.
     *
     * @throws Refusal if no breakpoint has that number
     */
    void delete(int number);

    /**
     * Returns the numbers of the breakpoints that were set at a location, or whose line has since moved to that
     * location.
     */
    List<Integer> at(Location location);

    /**
     * A snapshot of a breakpoint's state.
     *
     * @param location where the breakpoint stops: the spec's location, or the line that it has moved to
     * @param bound false while the breakpoint waits for its class to be loaded
     * @param broken whether its condition or log message does not compile
     * @param failures how many times its condition has thrown an exception
     */
    record Entry(
            int number,
            BreakpointSpec spec,
            Location location,
            boolean bound,
            boolean enabled,
            boolean broken,
            long hits,
            int ignores,
            long failures) {
        /** Returns a command that would set this breakpoint again, at its current location. */
        public String asCommand() {
            return new BreakpointSpec(spec.kind(), location, spec.text(), spec.condition()).asCommand();
        }
    }
}
