package io.rtdebug.console.model;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What the user asked to happen at a location.
 *
 * @param text a log's template; empty for a breakpoint
 * @param condition Java, or null for always
 */
public record BreakpointSpec(
        Kind kind, Location location, String text, @Nullable String condition) {
    /** Named as the commands that set them. */
    public enum Kind {
        BREAK,
        LOG;

        public boolean isNamed(String word) {
            return word.equals(command()) || (this == BREAK && word.equals("b"));
        }

        public String command() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
