package io.rtdebug.console.files;

import java.io.File;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Converts paths that come from the environment, and so may be unusable. This class is used during the agent's
 * {@code premain}, so it must use no lambdas, streams or regular expressions, which are slow to start.
 */
public final class UserPaths {
    private UserPaths() {}

    /**
     * Returns the text as a path, or null if this JVM cannot represent it. That happens to any text that is not ASCII
     * under {@code LC_ALL=C}.
     */
    public static @Nullable Path parse(String text) {
        try {
            return text.indexOf('\uFFFD') >= 0 ? null : Path.of(text);
        } catch (InvalidPathException unnameable) {
            return null;
        }
    }

    /**
     * Returns the user's home folder, or null if there is none. This method falls back on the environment variable
     * {@code HOME}, because the property {@code user.home} is "?" for a user with no account, as in many containers.
     */
    public static @Nullable Path userHome(Map<String, String> environment) {
        String property = System.getProperty("user.home", "");
        String name = new File(property).isAbsolute() ? property : environment.getOrDefault("HOME", "");
        return new File(name).isAbsolute() ? parse(name) : null;
    }
}
