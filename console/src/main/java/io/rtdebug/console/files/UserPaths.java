package io.rtdebug.console.files;

import java.io.File;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Paths from the environment, which need not be usable. Runs in premain. */
public final class UserPaths {
    private UserPaths() {}

    /** Null if this JVM cannot name it, as with any text that is not ASCII under {@code LC_ALL=C}. */
    public static @Nullable Path parse(String text) {
        try {
            return text.indexOf('\uFFFD') >= 0 ? null : Path.of(text);
        } catch (InvalidPathException unnameable) {
            return null;
        }
    }

    /** Null if there is none. For a user with no account, as in many containers, {@code user.home} is "?". */
    public static @Nullable Path userHome(Map<String, String> environment) {
        String property = System.getProperty("user.home", "");
        String name = new File(property).isAbsolute() ? property : environment.getOrDefault("HOME", "");
        return new File(name).isAbsolute() ? parse(name) : null;
    }
}
