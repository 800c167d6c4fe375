package io.rtdebug.console.model;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A breakpoint as the user asked for it: what is to happen, where, and under which condition.
 *
 * @param text the message template of a {@code log}, the Java code of an {@code action}, the expression of a
 *     {@code watch} or {@code display}, or the pattern of a {@code trace} or {@code catch}; empty for a plain
 *     breakpoint
 * @param condition a Java expression that must be true for the breakpoint to act; null if it always acts
 */
public record BreakpointSpec(
        Kind kind, Location location, String text, @Nullable String condition) {
    /** The kinds of breakpoint. Each is named after the command that sets it. */
    public enum Kind {
        BREAK,
        TBREAK,
        LOG,
        ACTION,
        CATCH,
        WATCH,
        DISPLAY,
        TRACE;

        public boolean isNamed(String word) {
            return word.equals(command()) || (this == BREAK && word.equals("b"));
        }

        public String command() {
            return name().toLowerCase(Locale.ROOT);
        }

        /** Returns whether this kind makes sense without a current frame, and so may appear in a config file. */
        public boolean needsNoFrame() {
            return this != WATCH && this != DISPLAY;
        }
    }

    /** Returns a command that would set this breakpoint again. */
    public String asCommand() {
        String place = location instanceof Location.Anywhere ? "" : " " + location;
        return kind.command()
                + place
                + (text.isEmpty() ? "" : " " + text)
                + (condition == null ? "" : " if " + condition);
    }
}
