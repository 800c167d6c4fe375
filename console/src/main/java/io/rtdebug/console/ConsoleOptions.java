package io.rtdebug.console;

import java.nio.file.Path;
import java.util.List;

/**
 * The options that concern the console.
 *
 * @param sources source roots and source jars, beyond those that are found unaided
 * @param home {@code RTDEBUG_HOME}
 */
public record ConsoleOptions(Mode mode, List<Path> sources, Path home) {
    /** Where the console talks to the user. */
    public enum Mode {
        AUTO,
        TTY,
        STDIO,
        NONE
    }
}
