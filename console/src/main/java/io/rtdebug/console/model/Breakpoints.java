package io.rtdebug.console.model;

import io.rtdebug.console.error.Refusal;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** The numbered table of everything that the user has set in the program's code. */
public interface Breakpoints {
    /**
     * Sets a breakpoint, and binds it in the classes that are loaded.
     *
     * @param frame the one that a watch's names belong to
     * @throws Refusal if it can never bind
     */
    Entry add(BreakpointSpec spec, @Nullable Frame frame);

    /**
     * As {@link #add}, for one of an editor's.
     *
     * @param hits those at which it acts, which count from 1
     * @param isOfSavedText whether its line is one of the file as it is saved now, so that a reload must not move it
     */
    Entry addForEditor(BreakpointSpec spec, LongPredicate hits, BooleanSupplier isOfSavedText);

    /** Has the current thread stop at a location, unless it stops somewhere else first. This gets no number. */
    void runTo(Location location);

    void setEnabled(int number, boolean enabled);

    /** Passes over that many of the next hits. */
    void ignore(int number, int count);

    /** In order of number. */
    List<Entry> list();

    /** @throws Refusal if there is no such number */
    void delete(int number);

    /** The numbers of those that were set at, or have moved to, a location. */
    List<Integer> at(Location location);

    /**
     * A breakpoint as it stands now.
     *
     * @param location where it stops: the spec's location, or the line that it moved to
     * @param bound false while it waits for its class
     * @param broken whether its condition or message does not compile
     * @param failures how often its condition threw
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
        /** As a command that would set it again, where it is now. */
        public String asCommand() {
            return new BreakpointSpec(spec.kind(), location, spec.text(), spec.condition()).asCommand();
        }
    }
}
