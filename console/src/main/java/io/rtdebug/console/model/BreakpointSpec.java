package io.rtdebug.console.model;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What the user asked to happen, and where.
 *
 * @param text a log's template, an action's Java, an expression or a pattern; empty for a breakpoint
 * @param condition Java, or null for always
 */
public record BreakpointSpec(
        Kind kind, Location location, String text, @Nullable String condition) {
    /** Named as the commands that set them. */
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

        /** Whether it means anything without a frame, and so may stand in a config file. */
        public boolean needsNoFrame() {
            return this != WATCH && this != DISPLAY;
        }
    }

    /** As a command that would set it again. */
    public String asCommand() {
        String place = location instanceof Location.Anywhere ? "" : " " + location;
        return kind.command()
                + place
                + (text.isEmpty() ? "" : " " + text)
                + (condition == null ? "" : " if " + condition);
    }
}
