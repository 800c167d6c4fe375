package io.rtdebug.console;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The options that concern the console.
 *
 * @param sources source roots and source jars, in addition to the sources that are found automatically
 * @param home the debugger's own folder, {@code RTDEBUG_HOME}; null if that folder is unusable
 * @param folder the folder in which {@code .rtdebugrc} is looked for
 * @param rcFile a file of commands to run at start-up in place of the usual start-up files, such as {@code .rtdebugrc};
 *     null to run the usual files
 * @param scripts files whose lines run as if typed, before any keyboard input
 * @param settings the settings that the {@code restart} command has carried over from the previous JVM
 * @param timeoutMillis how long a stop waits for the user to type; 0 means for ever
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
