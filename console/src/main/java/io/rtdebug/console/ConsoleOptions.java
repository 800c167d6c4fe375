package io.rtdebug.console;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The options that concern the console.
 *
 * @param sources source roots and source jars, beyond those that are found unaided
 * @param home {@code RTDEBUG_HOME}; null if it is unusable
 * @param folder where {@code .rtdebugrc} is looked for
 * @param rcFile replaces the usual ones
 * @param scripts lines to run as if typed, ahead of the keyboard
 * @param settings those that a restart has carried over
 * @param timeoutMillis how long a stop waits to be answered; 0 for ever
 */
public record ConsoleOptions(
        Mode mode,
        List<Path> sources,
        @Nullable Path home,
        String profile,
        Path folder,
        @Nullable Path rcFile,
        List<Path> scripts,
        Map<String, String> settings,
        long timeoutMillis) {
    /** Where the console talks to the user. */
    public enum Mode {
        AUTO,
        TTY,
        STDIO,
        SOCKET,
        NONE
    }
}
